import { Zip, ZipDeflate } from "fflate";
import { ApiError } from "../http/errors.ts";

/** The most that a zip holds without 64-bit records. */
const MAX_ZIPPED_FILES = 65_535;
/** A zip's dates lie between 1980 and 2099. */
const fitsZip = (time: Date) => time.getFullYear() >= 1980 && time.getFullYear() <= 2099;

export type ZipEntry = [
  path: string,
  file: { modifiedAt: Date | null; read(): AsyncIterable<string | Uint8Array> | (string | Uint8Array)[] },
];

/** A zip of any size, in flat memory. `checkTime` is called between any two pieces of work. */
export async function* zipStream(
  entries: AsyncIterable<ZipEntry> | ZipEntry[],
  checkTime: () => void,
): AsyncGenerator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    ready.push(bytes);
  });
  let count = 0;
  for await (const [path, file] of entries) {
    if (++count > MAX_ZIPPED_FILES) {
      throw new ApiError("too_large", `A zip may hold ${MAX_ZIPPED_FILES} files. Ask for a smaller folder.`);
    }
    const entry = new ZipDeflate(path, { level: 3 });
    if (file.modifiedAt && fitsZip(file.modifiedAt)) entry.mtime = file.modifiedAt;
    zip.add(entry);
    let size = 0;
    for await (const piece of file.read()) {
      size += Buffer.byteLength(piece);
      if (size >= 2 ** 32) throw new ApiError("too_large", `${path} is too big for a zip.`);
      entry.push(Buffer.from(piece));
      checkTime();
      yield* ready.splice(0);
    }
    entry.push(new Uint8Array(0), true);
  }
  zip.end();
  yield* ready;
}
