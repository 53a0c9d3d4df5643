import { flagAttribute } from "@tarpon/shared/dictionary";
import { CellError } from "@tarpon/shared/matrix";
import { MapMessage, Message } from "@tarpon/shared/message";
import { FrameReader } from "../../../transport/index.ts";
import { frameFinder, type Masking } from "../../../transport/masking.ts";
import type { BinaryCodec, BinaryMessage, Layout } from "../../binary/index.ts";
import { describeCode, PayloadReader, type Side, tableFor } from "../payloads.ts";

const LENGTH_BYTES = 2;
const HEADER_BYTES = 3;
const MAX_PAYLOAD_BYTES = 65_534;

const sizeAt = (bytes: Buffer, at: number) => bytes.readUInt16BE(at) + LENGTH_BYTES;

/** A packet is known by Sailfish's name for it, or else by SoupBinTCP's letter. */
const PACKETS = {
  login: ["LoginRequestPacket", "L"],
  accepted: ["LoginAcceptedPacket", "A"],
  rejected: ["LoginRejectPacket", "J"],
  sequenced: ["SequencedDataPacket", "S"],
  unsequenced: ["UnsequencedDataPacket", "U"],
  serverHeartbeat: ["ServerHeartbeatPackets", "H"],
  clientHeartbeat: ["SubscriberHeartbeatPackets", "R"],
  logout: ["LogoutRequestPacket", "O"],
  end: ["EndOfSessionPacket", "Z"],
  debug: ["DebugPacket", "+"],
} as const;
export type PacketKind = keyof typeof PACKETS;

const HEADER_FIELDS = { sequenced: "SequencedDataPacketHeader", unsequenced: "UnsequencedDataPacketHeader" } as const;

export interface Packet {
  /** Absent for one that SoupBinTCP does not define. */
  kind?: PacketKind;
  /** The whole packet or, of a data packet, its first three bytes. */
  head: BinaryMessage;
  /** What a data packet carries. */
  payload?: BinaryMessage;
  bytes: Buffer;
  /** What it would have been, had the stream not ended within it. */
  cutShort?: PacketKind;
}

/** SoupBinTCP's packets, as one side reads and writes them. */
export class SoupBinPackets {
  private readonly byType: Map<number, Layout>;
  private readonly layouts = new Map<PacketKind, Layout>();
  private readonly kinds = new Map<Layout, PacketKind>();
  private readonly payloads: PayloadReader;

  constructor(
    readonly codec: BinaryCodec,
    private readonly side: Side,
  ) {
    this.payloads = new PayloadReader(codec, side);
    this.byType = tableFor(codec, side, ({ packetType }) => packetType);
    const all = codec.layouts.filter(({ packetType }) => packetType !== undefined);
    for (const [kind, [name, letter]] of Object.entries(PACKETS) as [PacketKind, readonly [string, string]][]) {
      const layout =
        all.find((each) => each.name === name) ?? all.find(({ packetType }) => packetType === letter.charCodeAt(0));
      if (!layout) continue;
      this.layouts.set(kind, layout);
      this.kinds.set(layout, kind);
    }
    this.layoutOf("sequenced");
    this.layoutOf("unsequenced");
  }

  has(kind: PacketKind): boolean {
    return this.layouts.has(kind);
  }

  /** Throws a sentence for the user when the dictionary lacks it. */
  layoutOf(kind: PacketKind): Layout {
    const layout = this.layouts.get(kind);
    if (layout) return this.codec.layout(layout.name);
    const [name, letter] = PACKETS[kind];
    throw new Error(`The dictionary ${this.codec.dictionary.name} needs a ${name}, with AdminMessageType ${letter}.`);
  }

  /** Cuts a stream into packets. The one that the stream's end cuts short comes with a fault. */
  reader(onPacket: (packet: Packet) => void): FrameReader {
    return new FrameReader({
      headerBytes: LENGTH_BYTES,
      sizeAt,
      frame: (bytes) => onPacket(this.read(bytes)),
      garbled: (bytes, reason) => {
        // Reading what there is masks a password that is only half there.
        const { kind, head, payload } = this.read(bytes);
        const remains = this.codec.unknown(Buffer.from(head.raw + (payload?.raw ?? ""), "latin1"), reason);
        onPacket({ head: remains, bytes, cutShort: kind });
      },
    });
  }

  masking(reader: FrameReader): Masking {
    const finder: Masking["finder"] = (direction) => {
      // What this side sends is read as the other side would read it.
      const otherSide = this.side === "client" ? "server" : "client";
      const packets = direction === "sent" ? new SoupBinPackets(this.codec, otherSide) : this;
      return frameFinder({
        headerBytes: LENGTH_BYTES,
        sizeAt,
        masked: (frame) => wholeOfPacket(packets.read(frame)).raw,
      });
    };
    return { finder, unread: () => reader.unread };
  }

  read(bytes: Buffer): Packet {
    const { codec } = this;
    const type = bytes[LENGTH_BYTES];
    if (type === undefined)
      return { head: codec.unknown(bytes, "The packet is empty: it has not even a type."), bytes };
    const layout = this.byType.get(type);
    if (layout) return this.readAs(layout, bytes);
    const reason = `${codec.dictionary.name} has no incoming packet of type ${describeCode(type)}.`;
    return { head: codec.unknown(bytes, reason), bytes };
  }

  private readAs(layout: Layout, bytes: Buffer, content?: Layout): Packet {
    const { codec } = this;
    const kind = this.kinds.get(layout);
    if (kind !== "sequenced" && kind !== "unsequenced") {
      // Sailfish's dictionaries have no field for the text of a debug packet.
      const end = Math.min(bytes.length, (kind === "debug" && layout.size) || bytes.length);
      const head = codec.decode(layout, bytes, 0, end);
      head.raw += bytes.toString("latin1", end);
      return { kind, head, bytes };
    }
    const head = codec.decode(layout, bytes, 0, HEADER_BYTES);
    if (bytes.length === HEADER_BYTES) return { kind, head, bytes };
    const body = bytes.subarray(HEADER_BYTES);
    const payload = content ? codec.decode(content, body) : this.payloads.read(body);
    for (const [field, value] of head.entries()) if (payload.get(field) === undefined) payload.add(field, value);
    if (payload.layout?.slots.has(HEADER_FIELDS[kind])) payload.add(HEADER_FIELDS[kind], head);
    return { kind, head, payload, bytes };
  }

  /** Throws CellError. What it returns was read back from the bytes, so it shows what goes out. */
  write(message: Message): Packet {
    const { codec } = this;
    const layout = codec.layout(message.name);
    if (layout.packetType !== undefined) return this.readAs(layout, codec.encode(message));
    if (layout.type === undefined) {
      throw new Error(`${layout.name} cannot be sent over SoupBinTCP: it has no MessageType or AdminMessageType.`);
    }
    const body = codec.encode(message);
    if (body.length > MAX_PAYLOAD_BYTES) {
      throw new Error(`A packet holds ${MAX_PAYLOAD_BYTES} bytes, and this ${layout.name} has ${body.length}.`);
    }
    const kind = this.carrierOf(message, layout);
    const carrier = this.layoutOf(kind);
    const given = message.get(HEADER_FIELDS[kind]);
    const fields = new Map(given instanceof Message ? given.entries() : []);
    const header = codec.encode(new MapMessage(carrier.name, "", fields), { PacketLength: body.length + 1 });
    return this.readAs(carrier, Buffer.concat([header, body]), layout);
  }

  /** A session packet, with those of the values that the dictionary has a field for. */
  make(kind: PacketKind, values: Readonly<Record<string, string | bigint | undefined>> = {}): Packet {
    const layout = this.layoutOf(kind);
    const message = new MapMessage(layout.name);
    for (const { name, field, wire } of layout.members) {
      const value = Object.hasOwn(values, name) ? values[name] : undefined;
      const isDigits = typeof value === "bigint" && field.type === "String";
      if (value !== undefined) message.set(name, isDigits ? `${value}`.padStart(wire?.size ?? 0) : value);
    }
    return this.write(message);
  }

  private carrierOf(message: Message, { definition }: Layout): keyof typeof HEADER_FIELDS {
    const [isSequenced, isUnsequenced] = Object.values(HEADER_FIELDS).map((field) => Boolean(message.get(field)));
    if (isSequenced && isUnsequenced) {
      throw new CellError(HEADER_FIELDS.unsequenced, `A message has this or ${HEADER_FIELDS.sequenced}, not both.`);
    }
    const isUsual = !isUnsequenced && this.side === "server" && flagAttribute(definition, "IsSequenced");
    return isSequenced || isUsual ? "sequenced" : "unsequenced";
  }
}

/** A sent packet is stored as one message, with all of its bytes. */
export function wholeOfPacket({ head, payload }: Packet): BinaryMessage {
  if (!payload) return head;
  payload.raw = head.raw + payload.raw;
  return payload;
}
