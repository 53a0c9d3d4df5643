import { flagAttribute, type Layout } from "@tarpon/shared/dictionary";
import { CellError } from "@tarpon/shared/matrix";
import { MapMessage, type Message, toText, type Value } from "@tarpon/shared/message";
import type { NtgClientSettings } from "@tarpon/shared/services";
import type { ServiceHost, Traffic } from "../../services/service.ts";
import { type Conversation, FrameReader, type Link } from "../../transport/index.ts";
import { frameFinder } from "../../transport/masking.ts";
import { NTG_START_OF_MESSAGE, NTG_UNCOUNTED_BYTES } from "../binary/codec.ts";
import { BinaryCodec, type BinaryMessage, trafficOf } from "../binary/index.ts";

export const LOGON_REPLIES = ["LogonReply", "LogonResponse"];

export const textIn = (message: Message, field: string) => toText(message.get(field) ?? "");

export const acceptsLogon = (message: Message) =>
  LOGON_REPLIES.includes(message.name) && textIn(message, "RejectCode") === "0";

const hexOf = (byte: number) => `0x${byte.toString(16).padStart(2, "0")}`;

function frameSizeAt(bytes: Buffer, at: number): number | string {
  const start = bytes.readUInt8(at);
  if (start !== NTG_START_OF_MESSAGE) return `A message must start with the byte 0x02, not ${hexOf(start)}.`;
  const length = bytes.readUInt16LE(at + 1);
  return length ? NTG_UNCOUNTED_BYTES + length : "A message has the length 0, which leaves no room for its type.";
}

/** What one side does with a connection. */
export interface Party {
  /** Why no row may receive the message, if none may. */
  refusalOf?(message: BinaryMessage): string | undefined;
  /** Called once the message is stored, unless it has a fault. */
  received(message: BinaryMessage): void;
  closed(): void;
}

type HeartbeatSettings = Pick<NtgClientSettings, "autosendHeartbeat" | "heartbeatTimeout" | "maxMissedHeartbeats">;

/** NTG's frames and heartbeats, the same for client and server. Whatever crosses is stored. */
export class NtgWire {
  readonly codec: BinaryCodec;
  private readonly incoming: Map<number, Layout>;
  private readonly outgoing: Map<number, Layout>;
  private readonly heartbeat: Message;

  constructor(
    private readonly host: ServiceHost,
    private readonly settings: HeartbeatSettings,
    side: "client" | "server",
    secrets: (string | undefined)[],
  ) {
    const codec = new BinaryCodec(host.dictionary, "ntg", { secrets });
    // Of two messages with one type, IsInput marks the one that comes to the client.
    const comesHere = ({ definition }: Layout) => flagAttribute(definition, "IsInput") === (side === "client");
    this.codec = codec;
    this.incoming = new Map([
      ...codec.table(({ type }) => type),
      ...codec.table((layout) => (comesHere(layout) ? layout.type : undefined)),
    ]);
    this.outgoing = new Map([
      ...this.incoming,
      ...codec.table((layout) => (comesHere(layout) ? undefined : layout.type)),
    ]);
    this.heartbeat = settings.autosendHeartbeat ? this.compose("Heartbeat") : new MapMessage("Heartbeat");
  }

  /** A message of the session, with those of the fields that the dictionary gives it. Throws unless it can be sent. */
  compose(name: string, fields: Record<string, Value | undefined> = {}): Message {
    const { slots } = this.codec.layout(name);
    const message = new MapMessage(name, this.codec.dictionary.name);
    for (const [field, value] of Object.entries(fields)) {
      if (value !== undefined && slots.has(field)) message.set(field, value);
    }
    try {
      this.codec.encode(message);
    } catch (error) {
      if (!(error instanceof CellError)) throw error;
      throw new Error(`The service cannot make its ${name}. ${error.column}: ${error.message}`);
    }
    return message;
  }

  /** Throws a sentence for the user when nothing was sent. */
  send(link: Link, message: Message): Traffic {
    const layout = this.codec.layout(message.name);
    if (layout.type === undefined) {
      throw new Error(`Nothing was sent: ${layout.name} has no MessageType, so it is only a part of other messages.`);
    }
    const bytes = this.codec.encode(message);
    if (!link.write(bytes)) throw new Error(`Nothing was sent: the connection with ${link.peer} is closing.`);
    const traffic = trafficOf(this.codec.decode(layout, bytes), "sent", link.peer);
    this.host.traffic(traffic);
    return traffic;
  }

  sendIfOpen(link: Link, message: Message): void {
    if (link.isWritable) this.send(link, message);
  }

  sendHeartbeat(link: Link): void {
    if (this.settings.autosendHeartbeat) this.sendIfOpen(link, this.heartbeat);
  }

  keepAlive(link: Link, isLoggedOn: () => boolean): void {
    const { heartbeatTimeout, maxMissedHeartbeats } = this.settings;
    const patience = heartbeatTimeout * maxMissedHeartbeats;
    link.whenIdle("sent", heartbeatTimeout, () => isLoggedOn() && this.sendHeartbeat(link));
    link.whenIdle("received", patience, () => link.destroy(`${link.peer} has sent nothing for ${patience} ms.`));
  }

  converse(link: Link, party: Party): Conversation {
    const frames = new FrameReader({
      headerBytes: NTG_UNCOUNTED_BYTES,
      sizeAt: frameSizeAt,
      frame: (bytes) => {
        const message = this.read(bytes);
        const traffic = trafficOf(message, "received", link.peer);
        const refusal = message.fault ? undefined : party.refusalOf?.(message);
        this.host.traffic(refusal ? { ...traffic, rejected: refusal } : traffic);
        if (!message.fault) party.received(message);
      },
      garbled: (bytes, reason) => {
        this.host.traffic(trafficOf(this.codec.unknown(bytes, reason), "received", link.peer));
        link.close(`The bytes from ${link.peer} are not NTG messages. ${reason}`);
      },
    });
    const finder = (direction: Traffic["direction"]) =>
      frameFinder({
        headerBytes: NTG_UNCOUNTED_BYTES + 1,
        sizeAt: (bytes, at) => Number(frameSizeAt(bytes, at)) || 0,
        masked: (frame) => this.read(frame, direction === "sent" ? this.outgoing : this.incoming).raw,
      });
    link.allowCapture(this.host, { finder, unread: () => frames.unread });
    return {
      data: (chunk) => frames.push(chunk),
      closed() {
        frames.end();
        party.closed();
      },
    };
  }

  private read(frame: Buffer, layouts = this.incoming): BinaryMessage {
    const type = frame.readUInt8(NTG_UNCOUNTED_BYTES);
    const layout = layouts.get(type);
    if (layout) return this.codec.decode(layout, frame);
    return this.codec.unknown(frame, `No message of ${this.codec.dictionary.name} has the MessageType ${type}.`);
  }
}
