import { type Finder, frameFinder, type Masking } from "../../transport/masking.ts";
import { type ByteStream, CHUNK_HEADER_BYTES, inflated } from "./packet-stream.ts";
import { HEADER_BYTES, type Packets } from "./packets.ts";

const NOTHING = Buffer.alloc(0);

function packetFinder(packets: Packets): Finder {
  return frameFinder({
    headerBytes: HEADER_BYTES,
    sizeAt: (bytes, at) => bytes.readUInt16LE(at),
    masked(frame) {
      const { header, messages, surplus } = packets.read(frame);
      return [header, ...messages, surplus].map((message) => message?.raw ?? "").join("");
    },
  });
}

/** A secret cannot be masked within compressed bytes, so a chunk that holds any of one is hidden whole. */
function chunkFinder(inPackets: Finder, delimiter: number, unfinished: Buffer): Finder {
  let begun = unfinished;
  return frameFinder({
    headerBytes: CHUNK_HEADER_BYTES,
    sizeAt: (bytes, at) => (bytes.readUInt16BE(at) === delimiter ? CHUNK_HEADER_BYTES + bytes.readUInt16LE(at + 4) : 0),
    masked(chunk) {
      const content = inflated(chunk);
      let isSecret = typeof content === "string";
      const bytes = typeof content === "string" ? NOTHING : Buffer.concat([begun, content]);
      const hide = (_start: number, end: number) => (isSecret ||= end > begun.length);
      const judged = inPackets({ bytes, from: 0, pace: "more", hide });
      // A packet that goes on in the next chunk is read as far as it has come.
      inPackets({ bytes, from: judged, pace: "end", hide });
      begun = bytes.subarray(judged);
      return isSecret ? " ".repeat(CHUNK_HEADER_BYTES).padEnd(chunk.length, "*") : "";
    },
  });
}

/** `delimiter` says that what is received is compressed. */
export function itchMasking(packets: Packets, stream?: ByteStream, delimiter?: number): Masking {
  return {
    finder(direction) {
      if (!packets.codec.secretFields.size) return undefined;
      const finder = packetFinder(packets);
      if (direction === "sent" || delimiter === undefined) return finder;
      return chunkFinder(finder, delimiter, stream?.unreadWithin ?? NOTHING);
    },
    unread: () => stream?.unread ?? NOTHING,
  };
}
