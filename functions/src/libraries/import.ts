import {
  boundProblems,
  MAX_LIBRARY_UPLOAD_BYTES,
  MAX_NAME_LENGTH,
  type NewLibrary,
  nameSchema,
  type SavedLibrary,
} from "@tarpon/shared/contracts";
import { loadDictionary } from "@tarpon/shared/dictionary";
import { type InputFile, inMegabytes, stemOf } from "@tarpon/shared/files";
import { type ImportedLibrary, importLibrary, problemsOfImport, withExcerpts } from "@tarpon/shared/library";
import { consumeUploads } from "../files/consume-uploads.ts";
import { findUploads, keepFile, readObject, sizeOf } from "../files/files.ts";
import { ApiError, invalidInput } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import { pluginsOfRunner } from "../plugins/plugins.ts";
import { type Bundle, bundleOf, type UploadedFile } from "./bundle.ts";
import { type Destination, saveLibrary } from "./save.ts";
import { lendVariableSets, mayHoldSecrets } from "./secrets.ts";

const WITHHELD = "The file is not a matrix and may hold passwords, so it is stored empty. It will not run.";

function withholdSecrets(imported: ImportedLibrary): ImportedLibrary {
  const withheld = new Set(imported.scripts.filter(mayHoldSecrets).map(({ name }) => name));
  const rows = imported.library?.scriptLists.flatMap(({ scripts }) => scripts) ?? [];
  const warnings = rows.filter(({ path }) => withheld.has(path)).map(({ line }) => ({ line, message: WITHHELD }));
  return {
    ...imported,
    scripts: imported.scripts.map((file) => (withheld.has(file.name) ? { ...file, bytes: new Uint8Array() } : file)),
    warnings: [...warnings, ...imported.warnings],
  };
}

export async function importBundle(tenant: Tenant, { csv, read }: Bundle): Promise<ImportedLibrary> {
  const variableSets = await tenant.transaction(lendVariableSets);
  // Any executor may take a list, so the service types of all the runners are read.
  const plugins = await tenant.transaction((tx) => pluginsOfRunner(tx));
  const imported = await importLibrary(csv, read, { variableSets, plugins });
  return tenant.deadline.compute("Reading the scripts", () => withholdSecrets(imported));
}

const problemsOf = (csv: InputFile, imported: ImportedLibrary) =>
  withExcerpts(csv, boundProblems(problemsOfImport(csv.name, imported)));

/** Throws with the import's problems if it was refused, and then replaces nothing. */
export function storeImport(
  tenant: Tenant,
  csv: InputFile,
  imported: ImportedLibrary,
  { name, ...destination }: Omit<Destination, "name"> & { name?: string },
) {
  const { library, secrets, scripts, errors } = imported;
  const problems = problemsOf(csv, imported);
  if (!library) throw invalidInput(problems);
  name ??= nameSchema.safeParse(stemOf(csv.name).slice(0, MAX_NAME_LENGTH)).data ?? "library";
  const contents = { csvName: csv.name, library, secrets, scripts, problems, errors: errors.length };
  return saveLibrary(tenant, contents, { name, ...destination });
}

async function keepDictionaries(tenant: Tenant, given: NonNullable<NewLibrary["dictionaries"]>) {
  const uploads = await findUploads(
    tenant,
    given.map(({ uploadId }) => uploadId),
  );
  if (sizeOf(uploads) > MAX_LIBRARY_UPLOAD_BYTES) {
    const most = inMegabytes(MAX_LIBRARY_UPLOAD_BYTES);
    throw new ApiError("limit_reached", `A library's dictionaries may take ${most} together.`);
  }
  const files = await Promise.all(uploads.map((upload) => readObject(tenant, upload)));
  tenant.deadline.compute("Reading the dictionaries", () => {
    for (const file of files) loadDictionary(file);
  });
  return Promise.all(
    files.map(async (file, index) => ({ name: given[index]?.name, objectId: (await keepFile(tenant, file)).id })),
  );
}

export function uploadLibrary(tenant: Tenant, request: NewLibrary, by: string): Promise<SavedLibrary> {
  const { files: given, csvPath, name, temporary } = request;
  const ids = given.map(({ uploadId }) => uploadId);
  const limit = { what: "A library's uploads", bytes: MAX_LIBRARY_UPLOAD_BYTES };
  return consumeUploads(tenant, ids, limit, async (files) => {
    const placed = files.map(
      (file, index): UploadedFile => ({ ...file, name: given[index]?.path ?? file.name, unpack: given[index]?.unpack }),
    );
    const bundle = tenant.deadline.compute("Unpacking the uploads", () => bundleOf(placed, csvPath));
    const imported = await importBundle(tenant, bundle);
    const dictionaries =
      imported.library && request.dictionaries && (await keepDictionaries(tenant, request.dictionaries));
    return (await storeImport(tenant, bundle.csv, imported, { name, temporary, dictionaries, by })).saved;
  });
}
