import { CellError } from "@tarpon/shared/matrix";
import { Filter, Message, type Value } from "@tarpon/shared/message";
import type { Traffic } from "../../../services/service.ts";
import type { Masking } from "../../../transport/masking.ts";

/** Bytes that are ready to go, and how they are recorded once they have. */
export interface Outgoing {
  /** One character per byte. */
  bytes: string;
  record: Omit<Traffic, "direction" | "peer">;
}

/** A codec's side of one connection. */
export interface Stream {
  readonly masking: Masking;
  push(chunk: Buffer): void;
  /** Called each second, so that bytes which are known to be bad need not wait for more. */
  nudge?(): void;
  end(): void;
  /** The last touch before bytes that `encode` made go out on this connection. */
  stamp?(outgoing: Outgoing): Outgoing;
}

export interface Peer {
  receive(record: Outgoing["record"]): void;
  /** Nothing more can be read from this connection. */
  drop(reason: string): void;
}

/** How a TCP/IP service turns bytes into messages, and back. */
export interface StreamCodec {
  readonly secretFields: ReadonlySet<string>;
  open(peer: Peer): Stream;
  /** Throws a sentence for the user when the message cannot be written. */
  encode(message: Message): Outgoing;
  /** Bytes that need not be a message. */
  verbatim(bytes: string): Outgoing;
  /** A row's filter, in the terms of what this codec reads. Throws when it could never match. */
  adaptFilter(filter: Message): Message;
}

export const INCOMING = "incoming";
export const OUTGOING = "outgoing";

/** An untyped row reads `*` and `x > 1` as conditions, which must not go out as their text. */
export function refuseConditions(column: string, value: Value): void {
  if (value instanceof Filter) throw new CellError(column, `${value.describe()} is a condition, and cannot be sent.`);
  if (Array.isArray(value)) for (const item of value) refuseConditions(column, item);
  else if (value instanceof Message)
    for (const [name, field] of value.entries()) refuseConditions(column || name, field);
}
