import { constants, inflateSync } from "node:zlib";
import { messageOf } from "@tarpon/shared/problems";
import { FrameReader } from "../../transport/index.ts";
import { HEADER_BYTES } from "./packets.ts";

export const CHUNK_HEADER_BYTES = 6;

export interface PacketSink {
  /** At least a header. One that is cut short comes here too, for the messages that it does hold. */
  packet(bytes: Buffer): void;
  garbled(bytes: Buffer, reason: string): void;
  /** No packet can be found in what follows. */
  lost(reason: string): void;
}

export interface ByteStream {
  /** What has come of the next packet, or of the next compressed chunk. */
  readonly unread: Buffer;
  /** What the chunks so far hold of the next packet. */
  readonly unreadWithin?: Buffer;
  push(chunk: Buffer): void;
  end(): void;
}

/** Cuts a connection's bytes, or a datagram, into packets. */
export function packetStream(sink: PacketSink): ByteStream {
  let isLost = false;
  return new FrameReader({
    headerBytes: HEADER_BYTES,
    sizeAt(bytes, at) {
      const length = bytes.readUInt16LE(at);
      isLost = length < HEADER_BYTES;
      return isLost ? `A packet's Length is ${length}, which is less than its header.` : length;
    },
    frame: sink.packet,
    garbled(bytes, reason) {
      if (isLost) {
        sink.garbled(bytes, reason);
        sink.lost(reason);
      } else if (bytes.length >= HEADER_BYTES) sink.packet(bytes);
      else sink.garbled(bytes, `A packet ends after ${bytes.length} of its header's ${HEADER_BYTES} bytes.`);
    },
  });
}

/** Packets within compressed chunks. A packet may span several. */
export function compressedStream(delimiter: number, sink: PacketSink): ByteStream {
  const hex = (code: number) => code.toString(16).padStart(4, "0").toUpperCase();
  let packets = packetStream(sink);
  let isLost = false;
  const chunks = new FrameReader({
    headerBytes: CHUNK_HEADER_BYTES,
    sizeAt(bytes, at) {
      const start = bytes.readUInt16BE(at);
      isLost = start !== delimiter;
      if (!isLost) return CHUNK_HEADER_BYTES + bytes.readUInt16LE(at + 4);
      return `A compressed chunk starts with ${hex(start)}, not ${hex(delimiter)}: see compressionUsed.`;
    },
    frame(chunk) {
      const plain = inflated(chunk);
      if (typeof plain !== "string") return packets.push(plain);
      // Half a packet cannot be completed now; the next chunk may well start with a new one.
      packets.end();
      packets = packetStream(sink);
      sink.garbled(chunk, plain);
    },
    garbled(bytes, reason) {
      sink.garbled(bytes, reason);
      if (isLost) sink.lost(reason);
    },
  });
  return {
    get unread() {
      return chunks.unread;
    },
    get unreadWithin() {
      return packets.unread;
    },
    push: (chunk) => chunks.push(chunk),
    end() {
      packets.end();
      chunks.end();
    },
  };
}

/** Its content, or why it has none. */
export function inflated(chunk: Buffer): Buffer | string {
  const size = chunk.readUInt16LE(2);
  try {
    // Some servers flush each chunk and never finish it.
    const options = { finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength: size + 1 };
    const plain = inflateSync(chunk.subarray(CHUNK_HEADER_BYTES), options);
    if (plain.length === size) return plain;
  } catch (error) {
    if (!(error instanceof RangeError)) return `A compressed chunk cannot be unpacked: ${messageOf(error)}.`;
  }
  return `A compressed chunk does not unpack to the ${size} bytes that it states.`;
}
