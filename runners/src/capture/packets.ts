import { isIPv4 } from "node:net";
import type { Place } from "../transport/taps.ts";

// A classic pcap file of IP packets with no link layer, timed in microseconds.

const [MAGIC, SNAP_LENGTH, RAW_IP] = [0xa1b2c3d4, 262_144, 101];
const [RECORD_HEADER, IPV4_HEADER, IPV6_HEADER, TCP_HEADER, UDP_HEADER] = [16, 20, 40, 20, 8];
const [TCP, UDP] = [6, 17];
const [HOP_LIMIT, DO_NOT_FRAGMENT, WINDOW] = [64, 0x4000, 0xffff];

export const Flag = { FIN: 1, SYN: 2, RST: 4, PSH: 8, ACK: 16 } as const;

export interface Endpoint {
  /** 4 or 16 bytes. */
  address: Buffer;
  port: number;
}

export interface Route {
  from: Endpoint;
  to: Endpoint;
}

export function fileHeader(): Buffer {
  const header = Buffer.alloc(24);
  header.writeUInt32LE(MAGIC, 0);
  header.writeUInt16LE(2, 4);
  header.writeUInt16LE(4, 6);
  header.writeUInt32LE(SNAP_LENGTH, 16);
  header.writeUInt32LE(RAW_IP, 20);
  return header;
}

/** A server on `::` sees an IPv4 client as `::ffff:a.b.c.d`, and the wire has IPv4. */
export function endpointOf({ address: given, port }: Place): Endpoint {
  const text = given.replace(/^::ffff:(?=\d+\.)|%.*/gi, "");
  if (isIPv4(text)) return { address: Buffer.from(text.split(".").map(Number)), port };
  // The URL parser leaves only groups of hex digits.
  const halves = new URL(`http://[${text}]`).hostname.slice(1, -1).split("::");
  const [head = "", tail = ""] = halves.map((half) => half.replace(/(\w+):?/g, (_, group) => group.padStart(4, "0")));
  return { address: Buffer.from(head.padEnd(32 - tail.length, "0") + tail, "hex"), port };
}

export const keyOf = ({ address, port }: Endpoint) => `${address.toString("hex")}:${port}`;

function sumOfWords(bytes: Buffer, start: number, end: number): number {
  let sum = 0;
  for (let at = start; at < end; at += 2) sum += ((bytes[at] as number) << 8) | (bytes[at + 1] ?? 0);
  return sum;
}

function checksumOf(sum: number): number {
  const folded = (sum % 0x10000) + Math.floor(sum / 0x10000);
  return ~((folded & 0xffff) + (folded >>> 16)) & 0xffff;
}

/** With room for the protocol's header, which starts at `start`. `sum` is that of the checksum's pseudo-header. */
function ipRecord(at: number, { from, to }: Route, protocol: number, headerBytes: number, payload: Buffer) {
  const width = from.address.length;
  const start = RECORD_HEADER + (width === 4 ? IPV4_HEADER : IPV6_HEADER);
  const carried = headerBytes + payload.length;
  const record = Buffer.allocUnsafe(start + carried).fill(0, 0, start + headerBytes);
  const packetBytes = record.length - RECORD_HEADER;
  record.writeUInt32LE(Math.floor(at / 1e6), 0);
  record.writeUInt32LE(at % 1e6, 4);
  record.writeUInt32LE(packetBytes, 8);
  record.writeUInt32LE(packetBytes, 12);
  record.set(from.address, start - 2 * width);
  record.set(to.address, start - width);
  if (width === 4) {
    record.writeUInt16BE(0x4500, RECORD_HEADER);
    record.writeUInt16BE(packetBytes, RECORD_HEADER + 2);
    record.writeUInt16BE(DO_NOT_FRAGMENT, RECORD_HEADER + 6);
    record.writeUInt16BE((HOP_LIMIT << 8) | protocol, RECORD_HEADER + 8);
    record.writeUInt16BE(checksumOf(sumOfWords(record, RECORD_HEADER, start)), RECORD_HEADER + 10);
  } else {
    record.writeUInt16BE(0x6000, RECORD_HEADER);
    record.writeUInt16BE(carried, RECORD_HEADER + 4);
    record.writeUInt16BE((protocol << 8) | HOP_LIMIT, RECORD_HEADER + 6);
  }
  record.writeUInt16BE(from.port, start);
  record.writeUInt16BE(to.port, start + 2);
  record.set(payload, start + headerBytes);
  return { record, start, sum: sumOfWords(record, start - 2 * width, start) + protocol + carried };
}

export interface Segment {
  flags: number;
  sequence: number;
  acknowledged: number;
  payload: Buffer;
}

export function tcpRecord(at: number, route: Route, { flags, sequence, acknowledged, payload }: Segment): Buffer {
  const { record, start, sum } = ipRecord(at, route, TCP, TCP_HEADER, payload);
  record.writeUInt32BE(sequence >>> 0, start + 4);
  record.writeUInt32BE(acknowledged >>> 0, start + 8);
  record.writeUInt16BE(((TCP_HEADER / 4) << 12) | flags, start + 12);
  record.writeUInt16BE(WINDOW, start + 14);
  record.writeUInt16BE(checksumOf(sum + sumOfWords(record, start, record.length)), start + 16);
  return record;
}

export function udpRecord(at: number, route: Route, payload: Buffer): Buffer {
  const { record, start, sum } = ipRecord(at, route, UDP, UDP_HEADER, payload);
  record.writeUInt16BE(UDP_HEADER + payload.length, start + 4);
  // 0 would say that it has no checksum.
  record.writeUInt16BE(checksumOf(sum + sumOfWords(record, start, record.length)) || 0xffff, start + 6);
  return record;
}
