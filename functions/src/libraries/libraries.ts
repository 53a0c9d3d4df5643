import type { LibraryQuery, Page, SavedLibrary, StoredLibrary } from "@tarpon/shared/contracts";
import type { Library, LibrarySecrets } from "@tarpon/shared/library";
import { and, eq, gt, inArray, isNull, or, type SQL } from "drizzle-orm";
import { NOW, type Sql } from "../db/database.ts";
import { libraries, libraryVersions, objects } from "../db/schema/index.ts";
import { hasWords } from "../db/search.ts";
import { found } from "../http/errors.ts";
import { BY_NAME, readCursor, toPage } from "../http/paging.ts";
import type { Tenant } from "../platform/platform.ts";
import type { DictionarySource } from "../runs/inputs.ts";
import { openSecrets, readBorrowedSets } from "./secrets.ts";

const isLatest = and(eq(libraryVersions.libraryId, libraries.id), eq(libraryVersions.version, libraries.latestVersion));
export const isListed = isNull(libraries.expiresAt);

const selectLibraries = (tx: Sql, ...conditions: (SQL | undefined)[]) =>
  tx
    .select({
      id: libraries.id,
      name: libraries.name,
      expiresAt: libraries.expiresAt,
      versionId: libraryVersions.id,
      version: libraryVersions.version,
      csvName: libraryVersions.csvName,
      counts: libraryVersions.counts,
      errors: libraryVersions.errors,
      updatedAt: libraryVersions.createdAt,
      updatedBy: libraryVersions.createdBy,
      size: objects.size,
    })
    .from(libraries)
    .innerJoin(libraryVersions, isLatest)
    .innerJoin(objects, eq(objects.id, libraryVersions.packId))
    .where(and(or(isListed, gt(libraries.expiresAt, NOW)), ...conditions));

type LibraryRow = Awaited<ReturnType<typeof selectLibraries>>[number];

const present = ({ versionId: _, updatedAt, expiresAt, ...facts }: LibraryRow): StoredLibrary => ({
  ...facts,
  updatedAt: updatedAt.toISOString(),
  expiresAt: expiresAt?.toISOString() ?? null,
});

const findRow = async (tx: Sql, condition: SQL) => found((await selectLibraries(tx, condition))[0], "library");

async function findVersion(tx: Sql, id: string) {
  const [version] = await tx.select().from(libraryVersions).where(eq(libraryVersions.id, id));
  return found(version, "library");
}

/** Its latest version, without its secrets. */
export async function readLibrary(tx: Sql, id: string): Promise<{ saved: SavedLibrary; library: Library }> {
  const row = await findRow(tx, eq(libraries.id, id));
  const { problems, library } = await findVersion(tx, row.versionId);
  return { saved: { ...present(row), problems }, library };
}

export const findLibrary = async (tx: Sql, id: string) => present(await findRow(tx, eq(libraries.id, id)));

export const findLibraryByNumber = async (tenant: Tenant, number: number) =>
  present(await tenant.transaction((tx) => findRow(tx, eq(libraries.number, number))));

export async function listLibraries(tenant: Tenant, query: LibraryQuery): Promise<Page<StoredLibrary>> {
  const after = readCursor(query.cursor, BY_NAME);
  const rows = await tenant.transaction((tx) =>
    selectLibraries(tx, isListed, hasWords(libraries.name, query.search), after ? gt(libraries.name, after) : undefined)
      .orderBy(libraries.name)
      .limit(query.limit + 1),
  );
  return toPage(rows.map(present), query, ({ name }) => name);
}

/** All that it takes to run one version of a library. */
export interface OpenLibrary {
  /** Null once the library has been deleted. */
  libraryId: string | null;
  versionId: string;
  name: string;
  library: Library;
  secrets: LibrarySecrets;
  /** The workspace's variable sets that it names. Only `openVersionAfresh` puts them among the secrets. */
  borrowedSets: string[];
  /** Undefined where it takes the workspace's. */
  dictionaries?: DictionarySource[];
}

async function dictionariesOf(tx: Sql, held: { objectId: string; name?: string }[]): Promise<DictionarySource[]> {
  const ids = held.map(({ objectId }) => objectId);
  const rows = await tx.select().from(objects).where(inArray(objects.id, ids));
  const byId = new Map(rows.map((row) => [row.id, row]));
  return held.map(({ objectId, name }) => ({ name, object: found(byId.get(objectId), "dictionary") }));
}

export async function openVersionIn(tenant: Tenant, tx: Sql, versionId: string): Promise<OpenLibrary> {
  const { libraryId, name, library, sealedSecrets, dictionaries } = await findVersion(tx, versionId);
  return {
    libraryId,
    versionId,
    name,
    library,
    ...openSecrets(tenant, sealedSecrets),
    dictionaries: dictionaries ? await dictionariesOf(tx, dictionaries) : undefined,
  };
}

/** For a start or a rerun: the version takes the workspace's variable sets as they are now. */
export async function openVersionAfresh(tenant: Tenant, tx: Sql, versionId: string): Promise<OpenLibrary> {
  const opened = await openVersionIn(tenant, tx, versionId);
  const variableSets = [...opened.secrets.variableSets, ...(await readBorrowedSets(tenant, tx, opened.borrowedSets))];
  return { ...opened, secrets: { ...opened.secrets, variableSets } };
}

/** At its latest version, for a start. */
export const openLibrary = (tenant: Tenant, id: string) =>
  tenant.transaction(async (tx) => openVersionAfresh(tenant, tx, (await findRow(tx, eq(libraries.id, id))).versionId));
