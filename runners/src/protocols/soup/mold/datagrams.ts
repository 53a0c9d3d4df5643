import { MapMessage } from "@tarpon/shared/message";
import { frameFinder, type Masking, wholeDatagram } from "../../../transport/masking.ts";
import type { BinaryCodec, BinaryMessage, Layout } from "../../binary/index.ts";
import { PayloadReader, SEQUENCE_FIELD, wholeOf } from "../payloads.ts";

export const END_OF_SESSION = 0xffff;
export const LENGTH_BYTES = 2;
const HEADER_FIELDS = ["PHSession", "PHSequence", "PHCount"];

export interface Datagram {
  /** With a fault, it stands for the whole datagram. */
  header: BinaryMessage;
  /** With any padding before it, as a request must spell it. */
  session: string;
  /** The number of the first message. */
  first: bigint | undefined;
  /** How many messages it should hold. */
  count: number;
  isLast: boolean;
  messages: BinaryMessage[];
  /** What follows the whole messages: one that is cut short, or bytes that the header does not count. */
  remains?: BinaryMessage;
}

function spanOf({ members }: Layout, field: string): [start: number, end: number] {
  let start = 0;
  for (const { name, wire, layout } of members) {
    const end = start + (wire?.size ?? layout?.size ?? 0);
    if (name === field) return [start, end];
    start = end;
  }
  return [0, 0];
}

/** MoldUDP64's downstream datagrams: a header as the dictionary has it, then each message after its length. */
export class MoldDatagrams {
  readonly header: Layout;
  readonly headerBytes: number;
  private readonly payloads: PayloadReader;
  private readonly sessionSpan: [start: number, end: number];

  constructor(readonly codec: BinaryCodec) {
    this.header = codec.layout("PacketHeader");
    if (this.header.size === undefined) throw new Error(`PacketHeader of ${codec.dictionary.name} needs a fixed size.`);
    this.headerBytes = this.header.size;
    this.sessionSpan = spanOf(this.header, "PHSession");
    this.payloads = new PayloadReader(codec, "client");
  }

  /** A feed is followed by these fields. Only the answers to requests can do without them. */
  requireNumbering(): this {
    const absent = HEADER_FIELDS.find((field) => !this.header.members.some(({ name }) => name === field));
    if (absent) throw new Error(`PacketHeader of ${this.codec.dictionary.name} needs the field ${absent}.`);
    return this;
  }

  /** `content` says what the messages are, for a datagram that is being sent. */
  read(bytes: Buffer, content?: Layout): Datagram {
    const { codec, headerBytes } = this;
    const header = codec.decode(this.header, bytes, 0, Math.min(headerBytes, bytes.length));
    if (header.fault) {
      const reason = `The datagram's header of ${headerBytes} bytes cannot be read. ${header.fault}`;
      return {
        header: codec.unknown(bytes, reason),
        session: "",
        first: undefined,
        count: 0,
        isLast: false,
        messages: [],
      };
    }
    const inherited = [...header.entries()];
    const [first, stated] = [wholeOf(header.get("PHSequence")), wholeOf(header.get("PHCount"))];
    const isLast = stated === BigInt(END_OF_SESSION);
    const limit = isLast ? 0 : Number(stated ?? Number.POSITIVE_INFINITY);
    const messages: BinaryMessage[] = [];
    let at = headerBytes;
    while (messages.length < limit && at + LENGTH_BYTES <= bytes.length) {
      const end = at + LENGTH_BYTES + bytes.readUInt16BE(at);
      if (end > bytes.length) break;
      const body = bytes.subarray(at + LENGTH_BYTES, end);
      const message = content ? codec.decode(content, body) : this.payloads.read(body);
      for (const [field, value] of inherited) if (message.get(field) === undefined) message.add(field, value);
      if (first !== undefined) message.add(SEQUENCE_FIELD, first + BigInt(messages.length));
      messages.push(message);
      at = end;
    }
    const count = stated === undefined ? messages.length + Math.sign(bytes.length - at) : limit;
    const session = header.raw.slice(...this.sessionSpan).trimEnd();
    const datagram: Datagram = { header, session, first, count, isLast, messages };
    const rest = bytes.subarray(at);
    if (messages.length < count) {
      datagram.remains = codec.unknown(
        rest,
        `The datagram is cut short in message ${messages.length + 1} of ${count}.`,
      );
    } else if (rest.length) {
      datagram.remains = codec.unknown(rest, `The datagram goes on after the ${count} that its header counts.`);
    }
    return datagram;
  }

  /** A request has no secret, and read as a feed's datagram it shows none. */
  readonly masking: Masking = {
    finder: () => {
      const masked = (bytes: Buffer) => {
        const { header, messages, remains } = this.read(bytes);
        const blocks = messages.map(({ raw }) => " ".repeat(LENGTH_BYTES) + raw).join("");
        const cutShort = remains && this.payloads.read(Buffer.from(remains.raw.slice(LENGTH_BYTES), "latin1")).raw;
        return header.raw + blocks + " ".repeat(LENGTH_BYTES) + (cutShort ?? "");
      };
      return this.codec.secretFields.size ? frameFinder({ ...wholeDatagram, masked }) : undefined;
    },
  };

  write(session: string, first: bigint, bodies: readonly Buffer[], count = bodies.length): Buffer {
    const header = new MapMessage(this.header.name).set("PHSession", session).set("PHSequence", first);
    const blocks = bodies.flatMap((body) => [Buffer.of(body.length >> 8, body.length & 0xff), body]);
    return Buffer.concat([this.codec.encode(header.set("PHCount", count)), ...blocks]);
  }
}
