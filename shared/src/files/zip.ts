import CRC32 from "crc-32";
import { Inflate, zipSync } from "fflate";
import { InputError } from "../problems/index.ts";
import { type InputFile, isClutter, startsWithBytes } from "./input-file.ts";
import { checkSize, inMegabytes, MAX_UNPACKED_BYTES, MAX_ZIP_ENTRIES, withCommas } from "./limits.ts";

// fflate's own reader trusts the sizes that an archive claims and checks no sums, so it only inflates here.

const END_RECORD = 0x06054b50;
const ZIP64_LOCATOR = 0x07064b50;
const DIRECTORY_RECORD = 0x02014b50;
const IN_ZIP64_FIELD = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];
/** Deflate grows a thousandfold at most, so a lying entry is caught within 16 MB. */
const INFLATE_STEP = 16_384;

interface Entry {
  name: string;
  encrypted: boolean;
  method: number;
  checksum: number;
  size: number;
  packed: Uint8Array;
}

export const isZip = (bytes: Uint8Array) =>
  startsWithBytes(bytes, [0x50, 0x4b, 3, 4]) || startsWithBytes(bytes, [0x50, 0x4b, 5, 6]);

function readDirectory({ name: file, bytes }: InputFile): Entry[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const u16 = (at: number) => view.getUint16(at, true);
  const u32 = (at: number) => view.getUint32(at, true);
  const u64 = (at: number) => Number(view.getBigUint64(at, true));

  let end = bytes.length - 22;
  while (u32(end) !== END_RECORD) end--;
  const zip64 = end >= 20 && u32(end - 20) === ZIP64_LOCATOR ? u64(end - 12) : undefined;
  const count = zip64 === undefined ? u16(end + 10) : u64(zip64 + 32);
  if (count > MAX_ZIP_ENTRIES) {
    throw InputError.at({ file }, `The archive has more than ${withCommas(MAX_ZIP_ENTRIES)} entries.`);
  }

  let next = zip64 === undefined ? u32(end + 16) : u64(zip64 + 48);
  return Array.from({ length: count }, () => {
    const at = next;
    if (u32(at) !== DIRECTORY_RECORD) throw new RangeError("no directory record");
    const nameEnd = at + 46 + u16(at + 28);
    next = nameEnd + u16(at + 30) + u16(at + 32);
    let wide = nameEnd;
    while (wide < nameEnd + u16(at + 30) && u16(wide) !== 1) wide += 4 + u16(wide + 2);
    let widened = 0;
    const sizeAt = (field: number) => (u32(field) === IN_ZIP64_FIELD ? u64(wide + 4 + 8 * widened++) : u32(field));
    const [size, packedSize, header] = [sizeAt(at + 24), sizeAt(at + 20), sizeAt(at + 42)];
    const data = header + 30 + u16(header + 26) + u16(header + 28);
    return {
      name: new TextDecoder().decode(bytes.subarray(at + 46, nameEnd)).replaceAll("\\", "/"),
      encrypted: (u16(at + 8) & 1) === 1,
      method: u16(at + 10),
      checksum: u32(at + 16),
      size,
      packed: bytes.subarray(data, data + packedSize),
    };
  });
}

function inflate({ packed, size }: Entry): Uint8Array | undefined {
  const bytes = new Uint8Array(size);
  let filled = 0;
  const stream = new Inflate((chunk) => {
    bytes.set(chunk, filled);
    filled += chunk.length;
  });
  try {
    for (let at = 0; at < packed.length; at += INFLATE_STEP) {
      stream.push(packed.subarray(at, at + INFLATE_STEP), at + INFLATE_STEP >= packed.length);
    }
  } catch {
    return undefined;
  }
  return filled === size ? bytes : undefined;
}

function unpack(file: string, entry: Entry): InputFile {
  const { name, method } = entry;
  const fault = (cause: string) => InputError.at({ file }, `The entry "${name}" ${cause}.`);
  if (entry.encrypted) throw fault("is protected by a password");
  if (method !== STORED && method !== DEFLATED) throw fault("is packed by a method other than Deflate");
  if (name.startsWith("/") || name.split("/").includes("..")) throw fault("points outside the archive");
  const bytes = method === STORED ? entry.packed : inflate(entry);
  if (bytes?.length !== entry.size || CRC32.buf(bytes) >>> 0 !== entry.checksum) {
    throw fault("is damaged: it does not match its recorded size and checksum");
  }
  return { name, bytes };
}

/** The archive's files, named by their paths inside it. Folders, clutter and what `wanted` declines are left out. */
export function unzip(file: InputFile, wanted: (path: string) => boolean = (path) => !isClutter(path)): InputFile[] {
  checkSize(file);
  let entries: Entry[];
  try {
    entries = readDirectory(file).filter(({ name }) => !name.endsWith("/") && wanted(name));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw InputError.at({ file: file.name }, "The file is not a whole zip archive: it is damaged or cut short.");
  }
  // Entries can overlap, so the work is bounded by the larger of each one's two sizes.
  const total = entries.reduce((sum, { size, packed }) => sum + Math.max(size, packed.length), 0);
  if (total > MAX_UNPACKED_BYTES) {
    const sizes = `${inMegabytes(total)}; the limit is ${inMegabytes(MAX_UNPACKED_BYTES)}`;
    throw InputError.at({ file: file.name }, `The file unpacks to ${sizes}.`);
  }
  return entries.map((entry) => unpack(file.name, entry));
}

export function zip(files: readonly InputFile[], { compress = true } = {}): Uint8Array {
  return zipSync(Object.fromEntries(files.map(({ name, bytes }) => [name, bytes])), { level: compress ? 6 : 0 });
}
