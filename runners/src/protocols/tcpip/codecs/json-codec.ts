import { MASK, MapMessage, type Message } from "@tarpon/shared/message";
import { messageOf } from "@tarpon/shared/problems";
import { UNKNOWN_MESSAGE } from "../../../services/service.ts";
import type { Masking } from "../../../transport/masking.ts";
import { jsonFinder } from "./json-masking.ts";
import { readObject, writeObject } from "./json-values.ts";
import {
  INCOMING,
  OUTGOING,
  type Outgoing,
  type Peer,
  refuseConditions,
  type Stream,
  type StreamCodec,
} from "./stream-codec.ts";

/** The length of the JSON and the message's number, each in 8 bytes, big-endian. */
const HEADER_BYTES = 16;
const SECRET_NAMES = ["Password", "password", "NewPassword", "newPassword", "Secret", "secret", "Token", "token"];
const SECRET_VALUE = new RegExp(
  `("(?:${SECRET_NAMES.join("|")})"\\s*:\\s*)(?:"[^"\\\\]*(?:\\\\.[^"\\\\]*)*"?|\\[[^\\]]*\\]?|[^,}]*)`,
  "gs",
);
const utf8 = new TextDecoder("utf-8", { fatal: true });

const masked = (bytes: string) => bytes.replace(SECRET_VALUE, `$1"${MASK}"`);

function garbled(bytes: Buffer, reason: string): Outgoing["record"] {
  const message = new MapMessage(UNKNOWN_MESSAGE).set("Cause", reason);
  return { admin: false, message, raw: masked(bytes.toString("latin1")), rejected: reason };
}

function decode(frame: Buffer): Outgoing["record"] {
  try {
    const message = readObject(INCOMING, utf8.decode(frame.subarray(HEADER_BYTES)));
    return { admin: false, message, raw: masked(frame.toString("latin1")) };
  } catch (error) {
    return garbled(frame, error instanceof TypeError ? "The JSON is not UTF-8." : messageOf(error));
  }
}

class JsonStream implements Stream {
  readonly masking: Masking = {
    finder: (_direction, shared) => jsonFinder(SECRET_NAMES, shared),
    unread: () => Buffer.concat(this.chunks),
    sendsFragments: true,
    isDelimited: true,
  };
  private chunks: Buffer[] = [];
  private size = 0;
  /** How many bytes must be here before anything more can be read. */
  private needed = HEADER_BYTES;
  private lastSent = 0n;

  constructor(
    private readonly peer: Peer,
    private readonly maxBytes: number,
  ) {}

  push(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.size += chunk.length;
    if (this.size < this.needed) return;
    let rest = Buffer.concat(this.chunks);
    for (this.needed = HEADER_BYTES; rest.length >= HEADER_BYTES; this.needed = HEADER_BYTES) {
      const length = rest.readBigInt64BE(0);
      if (length < 0 || length > this.maxBytes) {
        const reason = `A message claims ${length} bytes, and maxMessageSize allows ${this.maxBytes}.`;
        this.peer.receive(garbled(rest, reason));
        this.peer.drop(`${reason} The start of the next one cannot be found.`);
        rest = Buffer.alloc(0);
        break;
      }
      this.needed = HEADER_BYTES + Number(length);
      if (rest.length < this.needed) break;
      this.peer.receive(decode(rest.subarray(0, this.needed)));
      rest = rest.subarray(this.needed);
    }
    [this.chunks, this.size] = [[rest], rest.length];
  }

  end(): void {
    if (!this.size) return;
    this.peer.receive(garbled(Buffer.concat(this.chunks), "The connection closed in the middle of this message."));
  }

  stamp({ bytes: json, record }: Outgoing): Outgoing {
    const header = Buffer.alloc(HEADER_BYTES);
    header.writeBigInt64BE(BigInt(json.length), 0);
    header.writeBigInt64BE(++this.lastSent, 8);
    const head = header.toString("latin1");
    return { bytes: head + json, record: { ...record, raw: head + record.raw } };
  }
}

/** Sailfish's InternalJsonCodec. */
export class JsonStreamCodec implements StreamCodec {
  readonly secretFields: ReadonlySet<string> = new Set([...SECRET_NAMES, "RawData", "RawMessage"]);

  constructor(private readonly maxBytes: number) {}

  open(peer: Peer): Stream {
    return new JsonStream(peer, this.maxBytes);
  }

  encode(row: Message): Outgoing {
    refuseConditions("", row);
    const bytes = Buffer.from(writeObject(row)).toString("latin1");
    const message = new MapMessage(row.name || OUTGOING, row.namespace, new Map(row.entries()));
    return { bytes, record: { admin: false, message, raw: masked(bytes) } };
  }

  verbatim(bytes: string): Outgoing {
    return { bytes, record: { admin: false, message: new MapMessage(OUTGOING), raw: masked(bytes) } };
  }

  adaptFilter(filter: Message): Message {
    if (!filter.name) return filter;
    throw new Error(`JSON messages have no type, so none is a ${filter.name}. Use WaitMessage or CountMessages.`);
  }
}
