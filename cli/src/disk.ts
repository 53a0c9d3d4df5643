import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { checkFileSize, type InputFile, isClutter, MAX_UNPACKED_BYTES, MAX_ZIP_ENTRIES } from "@tarpon/shared/files";
import { InputError, messageOf } from "@tarpon/shared/problems";

const CAUSES: Record<string, string> = {
  ENOENT: "There is no such file.",
  ENOTDIR: "There is no such file.",
  EACCES: "Permission to read it is denied.",
  EISDIR: "This is a folder, not a file.",
};

function reading<Result>(file: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw InputError.at({ file }, CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error));
  }
}

/** Throws an `InputError` that names the path. */
export const readInputFile = (path: string): InputFile =>
  reading(path, () => {
    const stats = statSync(path);
    if (stats.isCharacterDevice() || stats.isBlockDevice()) throw new Error("This is a device, not a file.");
    checkFileSize(path, stats.size);
    return { name: path, bytes: readFileSync(path) };
  });

/** A file, or every file in a folder and those below it. A folder has the limits of a zip. */
export function readInputPath(path: string): InputFile[] {
  if (!reading(path, () => statSync(path)).isDirectory()) return [readInputFile(path)];
  const files: InputFile[] = [];
  let bytes = 0;
  const visit = (folder: string) => {
    for (const entry of reading(folder, () => readdirSync(folder, { withFileTypes: true }))) {
      if (entry.name.startsWith(".") || isClutter(entry.name)) continue;
      const inner = join(folder, entry.name);
      if (entry.isDirectory()) visit(inner);
      else if (reading(inner, () => statSync(inner)).isFile()) {
        const file = readInputFile(inner);
        bytes += file.bytes.length;
        if (files.push(file) > MAX_ZIP_ENTRIES || bytes > MAX_UNPACKED_BYTES) {
          throw InputError.at({ file: path }, "The folder holds too much. Name the files, or a folder of only them.");
        }
      }
    }
  };
  visit(path);
  if (!files.length) throw InputError.at({ file: path }, "The folder is empty.");
  return files.sort((a, b) => (a.name < b.name ? -1 : 1));
}
