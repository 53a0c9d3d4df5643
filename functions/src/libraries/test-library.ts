import {
  MAX_TEST_LIBRARY_FILES,
  nameSchema,
  type Page,
  type PageQuery,
  type SavedLibrary,
  type TestLibraryFile,
} from "@tarpon/shared/contracts";
import { baseNameOf, checkSize, type InputFile, withCommas } from "@tarpon/shared/files";
import { type ImportedLibrary, LibraryFiles, type ReadFile } from "@tarpon/shared/library";
import { InputError } from "@tarpon/shared/problems";
import { eq, gt } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { fromNow, NOW, only, type Sql } from "../db/database.ts";
import { objects, testLibraryFiles } from "../db/schema/index.ts";
import { keepFile, readObject } from "../files/files.ts";
import { ApiError, found } from "../http/errors.ts";
import { BY_NAME, readCursor, toPage } from "../http/paging.ts";
import type { Tenant } from "../platform/platform.ts";
import { sealBytes, unsealBytes } from "../platform/secrets.ts";
import { checkQuota } from "../quotas/quotas.ts";
import { importBundle, storeImport } from "./import.ts";
import { mayHoldSecrets } from "./secrets.ts";

// Sailfish's test library is a folder on its server. Here it is a workspace's files by name, sealed as they came.

type Row = typeof testLibraryFiles.$inferSelect;

/** Time for an import that has found a file to read it. */
const READING_MILLIS = 60_000;

const present = ({ id, name, size, updatedAt }: Row): TestLibraryFile => ({
  id,
  name,
  size,
  updatedAt: updatedAt.toISOString(),
});

const release = (tx: Sql, { objectId }: Row) =>
  tx
    .update(objects)
    .set({ expiresAt: fromNow(READING_MILLIS) })
    .where(eq(objects.id, objectId));

function nameOf(file: InputFile): string {
  const { data: name, error } = nameSchema.safeParse(baseNameOf(file.name).normalize());
  if (name === undefined) throw new ApiError("invalid_input", `The file's name ${error?.issues[0]?.message}.`);
  if (/^\.\.?$/.test(name)) throw new ApiError("invalid_input", `A file cannot be named "${name}".`);
  return name;
}

/** The file that this one replaces, if there is room for it. */
async function findPlace(tx: Sql, name: string, overwrite: boolean): Promise<Row | undefined> {
  await lockWorkspace(tx);
  const [earlier] = await tx.select().from(testLibraryFiles).where(eq(testLibraryFiles.name, name));
  if (earlier && !overwrite) {
    throw new ApiError(
      "conflict",
      `The file "${name}" already exists in the test library. Set overwrite to replace it.`,
    );
  }
  if (!earlier && (await tx.$count(testLibraryFiles)) >= MAX_TEST_LIBRARY_FILES) {
    const most = withCommas(MAX_TEST_LIBRARY_FILES);
    throw new ApiError("limit_reached", `The test library may have ${most} files. Delete one first.`);
  }
  return earlier;
}

export async function storeInTestLibrary(
  tenant: Tenant,
  file: InputFile,
  { overwrite }: { overwrite: boolean },
): Promise<TestLibraryFile> {
  const [name, size] = [nameOf(file), file.bytes.length];
  checkSize(file);
  await tenant.transaction(async (tx) => {
    await findPlace(tx, name, overwrite);
    await checkQuota(tx, "fileBytes", size);
  });
  const { id: objectId } = await keepFile(tenant, { name, bytes: sealBytes(tenant, file.bytes) });
  return tenant.transaction(async (tx) => {
    const earlier = await findPlace(tx, name, overwrite);
    if (earlier) await release(tx, earlier);
    await tx.update(objects).set({ expiresAt: null }).where(eq(objects.id, objectId));
    const saved = await tx
      .insert(testLibraryFiles)
      .values({ name, size, objectId })
      .onConflictDoUpdate({
        target: [testLibraryFiles.workspaceId, testLibraryFiles.name],
        set: { size, objectId, updatedAt: NOW },
      })
      .returning();
    return present(only(saved));
  });
}

export async function listTestLibrary(tenant: Tenant, query: PageQuery): Promise<Page<TestLibraryFile>> {
  const after = readCursor(query.cursor, BY_NAME);
  const rows = await tenant.transaction((tx) =>
    tx
      .select()
      .from(testLibraryFiles)
      .where(after ? gt(testLibraryFiles.name, after) : undefined)
      .orderBy(testLibraryFiles.name)
      .limit(query.limit + 1),
  );
  return toPage(rows.map(present), query, ({ name }) => name);
}

/** Libraries that were imported from it keep their own copies. Gives its name. */
export function deleteFromTestLibrary(tenant: Tenant, id: string): Promise<string> {
  return tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    const [deleted] = await tx.delete(testLibraryFiles).where(eq(testLibraryFiles.id, id)).returning();
    const row = found(deleted, "file in the test library");
    await release(tx, row);
    return row.name;
  });
}

async function readerOf(tenant: Tenant): Promise<ReadFile> {
  const rows = await tenant.transaction((tx) =>
    tx
      .select({ name: testLibraryFiles.name, object: objects })
      .from(testLibraryFiles)
      .innerJoin(objects, eq(objects.id, testLibraryFiles.objectId)),
  );
  const byName = new Map(rows.map(({ name, object }) => [name, object]));
  return async (path) => {
    const object = byName.get(path.normalize());
    return object && unsealBytes(tenant, (await readObject(tenant, object)).bytes);
  };
}

/** A matrix by its path, which may run through zips. It is named without its folders. */
export async function readFromTestLibrary(tenant: Tenant, path: string): Promise<InputFile> {
  const { name, bytes } = await new LibraryFiles(await readerOf(tenant)).find(path);
  if (mayHoldSecrets({ name, bytes })) {
    throw InputError.at({ file: name }, "The file is not a matrix, and only those can be taken from the test library.");
  }
  return { name: baseNameOf(name), bytes };
}

/** Stores the library as a temporary one, unless its import is refused. */
export async function importFromTestLibrary(
  tenant: Tenant,
  csv: InputFile,
  by: string,
): Promise<{ imported: ImportedLibrary; stored?: SavedLibrary & { number: number } }> {
  const imported = await importBundle(tenant, { csv, read: await readerOf(tenant) });
  if (!imported.library) return { imported };
  const { saved, number } = await storeImport(tenant, csv, imported, { temporary: true, by });
  return { imported, stored: { ...saved, number } };
}
