import { baseNameOf, type InputFile } from "@tarpon/shared/files";
import { and, eq } from "drizzle-orm";
import type { Sql } from "../db/database.ts";
import { libraryScripts, libraryVersions, objects } from "../db/schema/index.ts";
import { keepFile, type StoredObject } from "../files/files.ts";
import { found } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import { sha256 } from "../platform/secrets.ts";

// A version's scripts lie end to end in one object, so that thousands are stored within one request's time.

const ROWS_PER_INSERT = 2000;

export const packOf = (scripts: readonly InputFile[]): InputFile => ({
  name: "scripts.pack",
  bytes: Buffer.concat(scripts.map(({ bytes }) => bytes)),
});

export async function indexScripts(tx: Sql, versionId: string, scripts: readonly InputFile[]): Promise<void> {
  let end = 0;
  const rows = scripts.map(({ name, bytes: { length: size } }) => {
    end += size;
    return { versionId, pathHash: sha256(name), start: end - size, size };
  });
  for (let first = 0; first < rows.length; first += ROWS_PER_INSERT) {
    await tx.insert(libraryScripts).values(rows.slice(first, first + ROWS_PER_INSERT));
  }
}

/** `path` is a `LibraryScript`'s. The file is named without its folders. */
export async function readScript(tenant: Tenant, versionId: string, path: string): Promise<InputFile> {
  const [row] = await tenant.transaction((tx) =>
    tx
      .select({ key: objects.key, start: libraryScripts.start, size: libraryScripts.size })
      .from(libraryScripts)
      .innerJoin(libraryVersions, eq(libraryVersions.id, libraryScripts.versionId))
      .innerJoin(objects, eq(objects.id, libraryVersions.packId))
      .where(and(eq(libraryScripts.versionId, versionId), eq(libraryScripts.pathHash, sha256(path)))),
  );
  const { key, start, size } = found(row, "script in the library");
  const bytes = await tenant.platform.storage.objects.getRange(key, start, size);
  if (bytes?.length !== size) throw new Error(`The stored file ${key} is cut short.`);
  return { name: baseNameOf(path), bytes };
}

/** A copy for a run to pin. It expires unless one does. */
export const scriptObject = async (tenant: Tenant, versionId: string, path: string): Promise<StoredObject> =>
  keepFile(tenant, await readScript(tenant, versionId, path));
