import { MAX_LIBRARY_UPLOAD_BYTES } from "@tarpon/shared/contracts";
import { baseNameOf, extensionOf, type InputFile, inMegabytes, stemOf, unzip } from "@tarpon/shared/files";
import { hasCsvName, joinPath, type ReadFile, shallowest, startsLikeLibrary } from "@tarpon/shared/library";
import { didYouMean, InputError } from "@tarpon/shared/problems";

// Finds the library CSV among uploaded files, and the files that its paths mean.

export interface UploadedFile extends InputFile {
  /** It is a zip that only carries files. */
  unpack?: boolean;
}

export interface Bundle {
  csv: InputFile;
  read: ReadFile;
}

const MOST_NAMED = 10;

const isZipName = (path: string) => extensionOf(path) === "zip";
const folderOf = (path: string) => path.slice(0, -baseNameOf(path).length);
// macOS writes accents as separate characters, and spreadsheets do not.
const keyOf = (...parts: string[]) => joinPath(...parts).normalize();

class Tree {
  readonly files = new Map<string, Uint8Array>();
  private unpackedBytes = 0;

  add({ name, bytes }: InputFile): void {
    const path = keyOf(name);
    if (!path || path.split("/")[0] === "..") throw InputError.at({ file: name }, "The path leads out of the upload.");
    if (this.files.has(path)) throw InputError.at({ file: name }, "Two of the files have this path.");
    this.files.set(path, bytes);
  }

  /** Beside the zip, as a file manager would. An entry of the zip's own name takes its place. */
  unpack(zip: InputFile): void {
    for (const { name, bytes } of unzip(zip, () => true)) {
      this.unpackedBytes += bytes.length;
      if (this.unpackedBytes > MAX_LIBRARY_UPLOAD_BYTES) {
        const most = inMegabytes(MAX_LIBRARY_UPLOAD_BYTES);
        throw InputError.at({ file: zip.name }, `The uploads unpack to more than ${most}.`);
      }
      const path = keyOf(folderOf(zip.name), name);
      if (this.files.get(path) === zip.bytes) this.files.delete(path);
      this.add({ name: path, bytes });
    }
  }

  candidates(csvPath?: string): string[] {
    if (csvPath) return this.files.has(keyOf(csvPath)) ? [keyOf(csvPath)] : [];
    const found = [...this.files].filter(([path, bytes]) => hasCsvName(path) && startsLikeLibrary(bytes));
    return shallowest(found.map(([path]) => path));
  }
}

function chooseCsv(tree: Tree, csvPath?: string): string {
  const texts = [...tree.files.keys()].filter(hasCsvName);
  const candidates = tree.candidates(csvPath);
  // The import says best what is wrong with the only file that can be meant.
  const [only, another] = candidates.length || csvPath || texts.length > 1 ? candidates : texts;
  if (only && !another) return only;
  const refusal = (message: string) => InputError.at({}, message);
  if (another) {
    const names = candidates.slice(0, MOST_NAMED).join(", ") + (candidates.length > MOST_NAMED ? " and more" : "");
    throw refusal(`Several of the files are library CSVs: ${names}. Upload one beside the zip, or name it as csvPath.`);
  }
  if (csvPath) throw refusal(`There is no file "${csvPath}" in the upload.${didYouMean(csvPath, texts)}`);
  throw refusal('None of the files is a library CSV, which has an "item" column and rows such as "Script List".');
}

/** A lone CSV's paths may name the folder that was zipped, or only what is in it, in place of the zip. */
function readingInto(zip: InputFile, read: (path: string) => Uint8Array | undefined): ReadFile {
  let entries: Map<string, Uint8Array> | undefined;
  const folder = `${stemOf(zip.name).normalize()}/`;
  return (path) => {
    const outer = read(path);
    if (outer) return outer;
    entries ??= new Map(unzip(zip, () => true).map(({ name, bytes }) => [keyOf(name), bytes]));
    const key = keyOf(path);
    return entries.get(key) ?? (key.startsWith(folder) ? entries.get(key.slice(folder.length)) : undefined);
  };
}

/** The CSV's paths start at its folder. Throws an `InputError` unless there is one library CSV. */
export function bundleOf(uploads: readonly UploadedFile[], csvPath?: string): Bundle {
  const tree = new Tree();
  for (const upload of uploads) {
    if (upload.unpack) tree.unpack(upload);
    else tree.add(upload);
  }
  const zips = uploads.filter(({ name, unpack }) => !unpack && isZipName(name));
  const [zip] = zips.length === 1 ? zips : [];
  if (zip && uploads.length === 1) tree.unpack(zip);

  const path = chooseCsv(tree, csvPath);
  const csv = { name: baseNameOf(path), bytes: tree.files.get(path) ?? new Uint8Array() };
  const read = (relative: string) => tree.files.get(keyOf(folderOf(path), relative));
  // In a folder, a missing file must not be taken from an old zip that lies about.
  const isCsvWithZip = zip && uploads.length === 2 && tree.files.size === 2;
  return { csv, read: isCsvWithZip ? readingInto(zip, read) : read };
}
