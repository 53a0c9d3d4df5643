import { startsWithBytes } from "./input-file.ts";

// The container of Office 97-2003 files: a small file system of sectors, chained through a table.

const LAST_SECTOR_ID = 0xfffffffa;
const NO_ENTRY = 0xffffffff;
const ENTRY_BYTES = 128;
const TABLE_SECTORS_IN_HEADER = 109;
const MINI_SECTOR_BYTES = 64;
const SMALLEST_FULL_STREAM = 4096;

export const isOfficeDocument = (bytes: Uint8Array) => startsWithBytes(bytes, [0xd0, 0xcf, 0x11, 0xe0]);

export const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

class Sectors {
  private readonly count: number;

  constructor(
    private readonly bytes: Uint8Array,
    readonly size: number,
  ) {
    this.count = Math.ceil(bytes.length / size);
  }

  at(id: number): Uint8Array {
    if (id >= this.count) throw new RangeError("a sector lies past the end");
    return this.bytes.subarray(id * this.size, (id + 1) * this.size);
  }

  join(ids: readonly number[]): Uint8Array {
    if (ids.length > this.count) throw new RangeError("more sectors than there are");
    const joined = new Uint8Array(ids.length * this.size);
    let length = 0;
    for (const id of ids) {
      const sector = this.at(id);
      joined.set(sector, length);
      length += sector.length;
    }
    return joined.subarray(0, length);
  }

  follow(first: number, next: (id: number) => number): number[] {
    const ids: number[] = [];
    for (let id = first; id <= LAST_SECTOR_ID; id = next(id)) {
      if (ids.push(id) > this.count) throw new RangeError("sectors are chained in a circle");
    }
    return ids;
  }

  chain(first: number, table: DataView): Uint8Array {
    return this.join(this.follow(first, (id) => table.getUint32(id * 4, true)));
  }
}

function allocationTable(header: DataView, sectors: Sectors): DataView {
  const ids = Array.from({ length: TABLE_SECTORS_IN_HEADER }, (_, at) => header.getUint32(76 + at * 4, true));
  const link = sectors.size - 4;
  const first = header.getUint32(72, true) ? header.getUint32(68, true) : NO_ENTRY;
  const count = header.getUint32(44, true);
  for (const id of sectors.follow(first, (id) => viewOf(sectors.at(id)).getUint32(link, true))) {
    const more = viewOf(sectors.at(id));
    for (let at = 0; at < link && ids.length < count; at += 4) ids.push(more.getUint32(at, true));
  }
  return viewOf(sectors.join(ids.slice(0, count)));
}

/** The top-level streams by lower-case name, each read when called. Damage throws RangeError. */
export function readCompoundFile(bytes: Uint8Array): Map<string, () => Uint8Array> {
  const header = viewOf(bytes);
  const size = 2 ** header.getUint16(30, true);
  if (size !== 512 && size !== 4096) throw new RangeError("unknown sector size");
  const sectors = new Sectors(bytes.subarray(size), size);
  const table = allocationTable(header, sectors);
  const directory = sectors.chain(header.getUint32(48, true), table);
  const entries = viewOf(directory);
  const field = (entry: number, offset: number) => entries.getUint32(entry * ENTRY_BYTES + offset, true);

  function readStream(entry: number): Uint8Array {
    const [first, length] = [field(entry, 116), field(entry, 120)];
    const stream = length >= SMALLEST_FULL_STREAM ? sectors.chain(first, table) : readMiniStream(first);
    if (stream.length < length) throw new RangeError("a stream is cut short");
    return stream.subarray(0, length);
  }

  function readMiniStream(first: number): Uint8Array {
    const miniTable = viewOf(sectors.chain(header.getUint32(60, true), table));
    return new Sectors(sectors.chain(field(0, 116), table), MINI_SECTOR_BYTES).chain(first, miniTable);
  }

  // The root's children form a binary tree. An embedded workbook lies deeper, and must not be taken for this one.
  const streams = new Map<string, () => Uint8Array>();
  const siblings = new Set([field(0, 76)]);
  for (const entry of siblings) {
    if (entry === NO_ENTRY) continue;
    siblings.add(field(entry, 68)).add(field(entry, 72));
    const padded = new TextDecoder("utf-16le").decode(directory.subarray(entry * ENTRY_BYTES).subarray(0, 64));
    streams.set(padded.replace(/\0.*/s, "").toLowerCase(), () => readStream(entry));
  }
  return streams;
}
