import type { Message } from "@tarpon/shared/message";
import type { FastStreamSettings } from "@tarpon/shared/services";
import type { Traffic } from "../../services/service.ts";
import { Context } from "./context.ts";
import { decodeMessage } from "./decoder.ts";
import { encodeMessage } from "./encoder.ts";
import type { Schema } from "./schema.ts";
import { trafficOf } from "./traffic.ts";
import { Reader, writeInteger } from "./wire.ts";

export interface Outgoing {
  bytes: Buffer;
  traffic: Traffic;
}

/** The outgoing half of one stream. */
export class Sender {
  private readonly context = new Context();
  /** Reads what we send as the peer will, so that the record shows constants and defaults too. */
  readonly mirror = new Context();

  constructor(
    private readonly schema: Schema,
    private readonly settings: FastStreamSettings,
  ) {}

  reset(): void {
    this.context.reset();
    this.mirror.reset();
  }

  /** Throws for a value that does not fit, and is then as it was before. */
  prepare(message: Message, peer: string): Outgoing {
    const { schema, settings, context, mirror } = this;
    context.begin();
    mirror.begin();
    try {
      const body = encodeMessage(schema, context, message);
      const size = settings.skipInitialByteAmount + body.length;
      const length = Buffer.from(settings.streamBlockEncoded ? writeInteger(BigInt(size), false, false) : "", "latin1");
      const bytes = Buffer.concat([length, Buffer.alloc(settings.skipInitialByteAmount), body]);
      const decoded = decodeMessage(schema, new Reader(bytes, bytes.length - body.length), mirror);
      if (decoded.fault) throw new Error(`Nothing was sent. ${decoded.fault}`);
      return { bytes, traffic: trafficOf(decoded, { direction: "sent", peer }, bytes, 0, bytes.length) };
    } catch (error) {
      this.takeBack();
      throw error;
    }
  }

  /** The last message prepared was not sent. */
  takeBack(): void {
    this.context.undo();
    this.mirror.undo();
  }
}
