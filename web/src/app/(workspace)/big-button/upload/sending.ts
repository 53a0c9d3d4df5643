import {
  MAX_LIBRARY_UPLOAD_BYTES,
  MAX_UPLOAD_BYTES,
  type NewLibrary,
  type SavedLibrary,
} from "@tarpon/shared/contracts";
import { baseNameOf, extensionOf, type InputFile, zip } from "@tarpon/shared/files";
import {
  hasCsvName,
  importLibrary,
  joinPath,
  LIBRARY_SAMPLE_BYTES,
  shallowest,
  startsLikeLibrary,
} from "@tarpon/shared/library";
import { api, bodyOf } from "@/api/client.ts";
import { upload } from "@/api/uploads.ts";
import { formatSize } from "@/ui/format.ts";
import type { Picked } from "./picking.ts";

/** Leaves room for a zip's own records. */
const CARRIER_BYTES = 0.6 * MAX_UPLOAD_BYTES;
const CARRIER_FILES = 4000;

const bytesOf = async (file: Blob) => new Uint8Array(await file.arrayBuffer());

/** The library CSVs nearest to the top. None where it can only be inside a zip. */
export async function findLibraryCsvs(picked: Picked): Promise<string[]> {
  const texts = new Map([...picked].filter(([path]) => hasCsvName(path)));
  const [onlyText] = texts.size === 1 ? texts.keys() : [];
  while (texts.size > 0) {
    const found: string[] = [];
    for (const path of shallowest([...texts.keys()])) {
      const start = texts.get(path)?.slice(0, LIBRARY_SAMPLE_BYTES);
      if (start && startsLikeLibrary(await bytesOf(start))) found.push(path);
      texts.delete(path);
    }
    if (found.length > 0) return found;
  }
  // Its import says best what is wrong with it.
  if (onlyText) return [onlyText];
  if (picked.size === 1 && [...picked.keys()].every((path) => extensionOf(path) === "zip")) return [];
  throw new Error('None of the files is a library CSV, which has an "item" column and rows such as "Script List".');
}

async function readPicked(picked: Picked, path: string): Promise<InputFile | undefined> {
  const file = picked.get(path.normalize());
  if (!file) return undefined;
  if (file.size > MAX_UPLOAD_BYTES) {
    throw new Error(`${path} is ${formatSize(file.size)}, and the limit is ${formatSize(MAX_UPLOAD_BYTES)}.`);
  }
  const bytes = await bytesOf(file).catch(() => {
    throw new Error(`${path} cannot be read. If it has changed since you chose it, choose it again.`);
  });
  return { name: path.normalize(), bytes };
}

/** The CSV and the files that it names. The rest of a folder, such as old reports, stays on this machine. */
async function namedFiles(picked: Picked, csvPath: string): Promise<InputFile[]> {
  const files = new Map<string, InputFile>();
  async function read(path: string) {
    const file = await readPicked(picked, joinPath(csvPath, "..", path));
    if (file) files.set(file.name, file);
    return file?.bytes;
  }
  const name = baseNameOf(csvPath);
  await importLibrary({ name, bytes: (await read(name)) ?? new Uint8Array() }, read);
  return [...files.values()];
}

function inBatches(files: readonly InputFile[]): InputFile[][] {
  const batches: InputFile[][] = [];
  let bytes = 0;
  for (const file of files) {
    const last = batches.at(-1);
    const fits = last && last.length < CARRIER_FILES && bytes + file.bytes.length <= CARRIER_BYTES;
    if (fits) last.push(file);
    else batches.push([file]);
    bytes = (fits ? bytes : 0) + file.bytes.length;
  }
  return batches;
}

const send = ({ name, bytes }: InputFile) => upload(new File([bytes as Uint8Array<ArrayBuffer>], baseNameOf(name)));

async function uploadsOf(picked: Picked, csvPath?: string): Promise<NewLibrary["files"]> {
  const isCsvWithZip = picked.size === 2 && [...picked.keys()].some((path) => extensionOf(path) === "zip");
  const isFolder = csvPath !== undefined && !isCsvWithZip;
  const files = isFolder
    ? await namedFiles(picked, csvPath)
    : (await Promise.all([...picked.keys()].map((path) => readPicked(picked, path)))).flatMap((file) => file ?? []);
  const size = files.reduce((sum, { bytes }) => sum + bytes.length, 0);
  if (size > MAX_LIBRARY_UPLOAD_BYTES) {
    throw new Error(`Its files are ${formatSize(size)}, and the limit is ${formatSize(MAX_LIBRARY_UPLOAD_BYTES)}.`);
  }
  const uploads: NewLibrary["files"] = [];
  for (const batch of isFolder ? inBatches(files) : files.map((file) => [file])) {
    const [first] = batch;
    const goesAsItIs = first && (!isFolder || first.bytes.length > CARRIER_BYTES);
    if (goesAsItIs) uploads.push({ uploadId: await send(first), path: first.name });
    else uploads.push({ uploadId: await send({ name: "files.zip", bytes: zip(batch) }), unpack: true });
  }
  return uploads;
}

export async function sendLibrary(picked: Picked, choice: { name: string; csvPath?: string }): Promise<SavedLibrary> {
  return bodyOf(api.libraries.$post({ json: { ...choice, files: await uploadsOf(picked, choice.csvPath) } }));
}
