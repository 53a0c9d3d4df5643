import { MAX_NAME_LENGTH } from "../contracts/common.ts";
import { baseNameOf, type InputFile } from "../files/input-file.ts";
import { checkSize, inMegabytes, withCommas } from "../files/limits.ts";
import { unzip } from "../files/zip.ts";
import { didYouMean, InputError } from "../problems/index.ts";
import { quoted } from "./faults.ts";
import { MAX_LIBRARY_CONTENT_BYTES, MAX_LIBRARY_PATH_LENGTH, MAX_LIBRARY_ZIP_DEPTH } from "./limits.ts";
import { joinPath } from "./paths.ts";

/**
 * The file at a path below the library's root; undefined for a folder or for nothing. It is never asked for what lies
 * inside a zip or outside the root, and throws an `InputError` for a file that it cannot read.
 */
export type ReadFile = (path: string) => Promise<Uint8Array | undefined> | Uint8Array | undefined;

/** A zip's files, by their paths from the library's root. */
type Archive = Map<string, Uint8Array>;

/** A guess looks at every entry of an archive. */
const MOST_GUESSES = 50;

function checkPath(path: string): void {
  const fault = (cause: string) => InputError.at({}, `The path ${quoted(path)} ${cause}.`);
  if (!path) throw InputError.at({}, "The path is empty.");
  if (path.split("/")[0] === "..") throw fault("leads out of the library's root");
  if (/\p{Cc}/u.test(path)) throw fault("holds a control character");
  if (path.length > MAX_LIBRARY_PATH_LENGTH) throw fault(`is over ${withCommas(MAX_LIBRARY_PATH_LENGTH)} characters`);
  if (baseNameOf(path).length > MAX_NAME_LENGTH) throw fault(`ends in a name of over ${MAX_NAME_LENGTH} characters`);
}

/** The files below a library's root, in which a zip is a folder. Each is read, and each zip unpacked, once. */
export class LibraryFiles {
  private readonly outer = new Map<string, Promise<Uint8Array | undefined>>();
  private readonly archives = new Map<string, Archive | InputError>();
  private readonly supplied = new Set<string>();
  private readonly named = new Map<string, InputFile>();
  private heldBytes = 0;
  private guesses = 0;

  constructor(private readonly read: ReadFile) {}

  /** The files that `read` has supplied. */
  get sources(): string[] {
    return [...this.supplied];
  }

  /** What `find` has given. */
  get found(): InputFile[] {
    return [...this.named.values()];
  }

  /** Throws an `InputError` that says why there is no such file. */
  async find(written: string): Promise<InputFile> {
    const path = joinPath(written);
    checkPath(path);
    const steps = path.split("/");
    let archive: Archive | undefined;
    let depth = 0;
    for (let count = 1; count < steps.length; count++) {
      const name = steps.slice(0, count).join("/");
      const bytes = /\.zip$/i.test(name) ? await this.bytesAt(name, archive) : undefined;
      if (!bytes) continue;
      if (++depth > MAX_LIBRARY_ZIP_DEPTH) {
        throw InputError.at({}, `The path ${quoted(path)} runs through more than ${MAX_LIBRARY_ZIP_DEPTH} zips.`);
      }
      archive = this.open({ name, bytes });
    }
    const bytes = await this.bytesAt(path, archive);
    if (!bytes) throw InputError.at({}, `There is no file ${quoted(path)}.${archive ? this.guess(path, archive) : ""}`);
    const file = { name: path, bytes };
    checkSize(file);
    this.named.set(path, file);
    return file;
  }

  private async bytesAt(path: string, archive?: Archive): Promise<Uint8Array | undefined> {
    if (archive) return archive.get(path.normalize());
    if (!this.outer.has(path)) this.outer.set(path, this.readOuter(path));
    return this.outer.get(path);
  }

  private async readOuter(path: string): Promise<Uint8Array | undefined> {
    this.hold(path, 0);
    const bytes = await this.read(path);
    if (!bytes) return undefined;
    this.hold(path, bytes.length);
    this.supplied.add(path);
    return bytes;
  }

  private hold(file: string, bytes: number): void {
    this.heldBytes += bytes;
    if (this.heldBytes <= MAX_LIBRARY_CONTENT_BYTES) return;
    throw InputError.at({ file }, `The library's files come to more than ${inMegabytes(MAX_LIBRARY_CONTENT_BYTES)}.`);
  }

  private open(zip: InputFile): Archive {
    const archive = this.archives.get(zip.name) ?? this.unpack(zip);
    this.archives.set(zip.name, archive);
    if (archive instanceof InputError) throw archive;
    return archive;
  }

  private unpack(zip: InputFile): Archive | InputError {
    try {
      this.hold(zip.name, 0);
      const files = unzip(zip, () => true);
      for (const { bytes } of files) this.hold(zip.name, bytes.length);
      // macOS writes accents as separate characters, and spreadsheets do not.
      return new Map(files.map(({ name, bytes }) => [joinPath(zip.name, name).normalize(), bytes]));
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  }

  private guess(path: string, archive: Archive): string {
    if (++this.guesses > MOST_GUESSES) return "";
    const [paths, name] = [[...archive.keys()], baseNameOf(path)];
    const folder = path.slice(0, -name.length);
    const moved = paths.find((known) => baseNameOf(known).toLowerCase() === name.toLowerCase());
    if (moved) return ` Did you mean ${quoted(moved)}?`;
    return didYouMean(name, paths.filter((known) => known === folder + baseNameOf(known)).map(baseNameOf));
  }
}
