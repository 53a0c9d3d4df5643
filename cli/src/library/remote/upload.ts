import { type ApiClient, Refusal } from "@tarpon/shared/client";
import {
  MAX_LIBRARY_UPLOAD_BYTES,
  MAX_NAME_LENGTH,
  type NewLibrary,
  type SavedLibrary,
  savedLibrarySchema,
} from "@tarpon/shared/contracts";
import { baseNameOf, type InputFile, inMegabytes, stemOf, zip } from "@tarpon/shared/files";
import { BAD_INPUT, CommandError } from "../../output.ts";
import { upload, uploadDictionaries } from "../../remote/upload.ts";
import type { LibraryInputs } from "../inputs.ts";

/** Well inside the limits of an upload and of a zip, even for files that do not compress. */
const BUNDLE = { bytes: 20 * 1024 * 1024, files: 5000 };

const sizeOf = (files: readonly InputFile[]) => files.reduce((sum, { bytes }) => sum + bytes.length, 0);

function bundlesOf(files: readonly InputFile[]): InputFile[][] {
  const bundles: InputFile[][] = [];
  let room = -1;
  for (const file of files) {
    const last = bundles.at(-1);
    const fits = last && file.bytes.length <= room && last.length < BUNDLE.files;
    if (fits) last.push(file);
    else bundles.push([file]);
    room = (fits ? room : BUNDLE.bytes) - file.bytes.length;
  }
  return bundles;
}

async function uploadBundle(api: ApiClient, files: InputFile[]): Promise<NewLibrary["files"][number]> {
  const [file] = files;
  if (file && files.length === 1) return { ...(await upload(api, file)), path: file.name };
  return { ...(await upload(api, { name: "files.zip", bytes: zip(files) })), unpack: true };
}

async function uploadOnce(api: ApiClient, inputs: LibraryInputs): Promise<SavedLibrary> {
  // The platform starts paths at the CSV's folder.
  let csvPath = baseNameOf(inputs.csv.name);
  while (inputs.files.some(({ name }) => name === csvPath)) csvPath = `_${csvPath}`;
  const all = [{ ...inputs.csv, name: csvPath }, ...inputs.files];
  if (sizeOf(all) > MAX_LIBRARY_UPLOAD_BYTES) {
    const sizes = `${inMegabytes(sizeOf(all))}; the platform takes ${inMegabytes(MAX_LIBRARY_UPLOAD_BYTES)}`;
    throw new CommandError(`The library's files come to ${sizes}. Split it.`, BAD_INPUT);
  }
  const files = [];
  for (const bundle of bundlesOf(all)) files.push(await uploadBundle(api, bundle));
  const dictionaries = await uploadDictionaries(api, inputs.dictionaryFiles);
  const request: NewLibrary = {
    files,
    csvPath,
    name: stemOf(inputs.csv.name).slice(0, MAX_NAME_LENGTH),
    temporary: true,
    dictionaries: dictionaries.length ? dictionaries : undefined,
  };
  return api.post("/libraries", request, savedLibrarySchema);
}

/** Sends the CSV and the files that it names: nothing else of its folder, or of its zips. */
export function uploadLibrary(api: ApiClient, inputs: LibraryInputs): Promise<SavedLibrary> {
  return uploadOnce(api, inputs).catch((error) => {
    // An import uses up its uploads, so one whose answer was lost cannot just be asked for again.
    if (error instanceof Refusal && error.code === "not_found") return uploadOnce(api, inputs);
    throw error;
  });
}
