import type { PageQuery, StoredDocument } from "@tarpon/shared/contracts";
import { uriKey } from "@tarpon/shared/dictionary";
import { and, desc, eq, inArray, lt, type SQL } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { fromNow, only, type Sql } from "../db/database.ts";
import { type DocumentKind, documents, documentVersions, objects } from "../db/schema/index.ts";
import { type StoredObject, UNUSED_OBJECT_MILLIS } from "../files/files.ts";
import { ApiError, found } from "../http/errors.ts";
import { BY_NUMBER, readCursor, toPage } from "../http/paging.ts";
import type { Tenant } from "../platform/platform.ts";
import { checkQuota } from "../quotas/quotas.ts";

// Matrices and dictionaries are both named files with numbered versions.

export interface DocumentVersion {
  id: string;
  name: string;
  version: number;
  createdAt: Date;
  object: StoredObject;
}

export const isLatest = eq(documentVersions.version, documents.latestVersion);

export const versionsOf = (tx: Sql, kind: DocumentKind, ...conditions: (SQL | undefined)[]) =>
  tx
    .select({
      id: documents.id,
      name: documents.name,
      version: documentVersions.version,
      createdAt: documentVersions.createdAt,
      object: objects,
    })
    .from(documents)
    .innerJoin(documentVersions, eq(documentVersions.documentId, documents.id))
    .innerJoin(objects, eq(objects.id, documentVersions.objectId))
    .where(and(eq(documents.kind, kind), ...conditions));

export const presentDocument = ({ id, name, version, createdAt, object }: DocumentVersion): StoredDocument => ({
  id,
  name,
  version,
  fileName: object.name,
  size: object.size,
  sha256: object.sha256 ?? "",
  updatedAt: createdAt.toISOString(),
});

export async function findDocument(tenant: Tenant, kind: DocumentKind, id: string, version?: number) {
  const which = version === undefined ? isLatest : eq(documentVersions.version, version);
  const [row] = await tenant.transaction((tx) => versionsOf(tx, kind, eq(documents.id, id), which));
  return found(row, version === undefined ? kind : `${kind} or version`);
}

export const latestDictionaries = (tx: Sql): Promise<DocumentVersion[]> =>
  versionsOf(tx, "dictionary", isLatest).orderBy(documents.name);

export async function listVersions(tenant: Tenant, kind: DocumentKind, id: string, query: PageQuery) {
  const after = readCursor(query.cursor, BY_NUMBER);
  await findDocument(tenant, kind, id);
  const rows = await tenant.transaction((tx) =>
    versionsOf(tx, kind, eq(documents.id, id), after ? lt(documentVersions.version, after) : undefined)
      .orderBy(desc(documentVersions.version))
      .limit(query.limit + 1),
  );
  return toPage(rows.map(presentDocument), query, ({ version }) => version);
}

/** A run cannot tell `My venue` from `my_venue`, and with both in the workspace none would start. */
async function refuseNamesake(tx: Sql, name: string): Promise<void> {
  const namesake = (await latestDictionaries(tx)).find((other) => uriKey(other.name) === uriKey(name));
  if (!namesake) return;
  const advice = `Name it exactly "${namesake.name}" to add a version, or choose another name.`;
  throw new ApiError("conflict", `The dictionary ${namesake.name} already answers to "${name}". ${advice}`);
}

interface NewVersion {
  name: string;
  object: StoredObject;
  baseVersion?: number;
}

/** Adds a version, unless the latest is this very file. */
export async function writeDocument(
  tx: Sql,
  kind: DocumentKind,
  { name, object, baseVersion }: NewVersion,
): Promise<StoredDocument> {
  await lockWorkspace(tx);
  const [latest] = await versionsOf(tx, kind, eq(documents.name, name), isLatest);
  if (latest && latest.object.sha256 === object.sha256 && latest.object.name === object.name) {
    return presentDocument(latest);
  }
  const previous = latest?.version ?? 0;
  if (baseVersion !== undefined && baseVersion !== previous) {
    const now = latest ? `is at version ${previous}` : "no longer exists";
    throw new ApiError("conflict", `The ${kind} ${name} ${now}, and this change began from ${baseVersion}.`);
  }
  if (!latest) await checkQuota(tx, kind === "matrix" ? "matrices" : "dictionaries");
  if (!latest && kind === "dictionary") await refuseNamesake(tx, name);
  const version = previous + 1;
  const { id } = only(
    await tx
      .insert(documents)
      .values({ kind, name, latestVersion: version })
      .onConflictDoUpdate({
        target: [documents.workspaceId, documents.kind, documents.name],
        set: { latestVersion: version },
      })
      .returning(),
  );
  await tx.update(objects).set({ expiresAt: null }).where(eq(objects.id, object.id));
  const added = await tx.insert(documentVersions).values({ documentId: id, version, objectId: object.id }).returning();
  return presentDocument({ id, name, version, object, createdAt: only(added).createdAt });
}

export const saveDocument = (tenant: Tenant, kind: DocumentKind, version: NewVersion) =>
  tenant.transaction((tx) => writeDocument(tx, kind, version));

/** Past runs keep the name that they had. */
export async function renameMatrix(tenant: Tenant, id: string, name: string): Promise<StoredDocument> {
  return tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    const matrix = found((await versionsOf(tx, "matrix", eq(documents.id, id), isLatest))[0], "matrix");
    const [holder] = await versionsOf(tx, "matrix", eq(documents.name, name), isLatest);
    if (holder && holder.id !== id) throw new ApiError("conflict", `There is already a matrix named ${name}.`);
    await tx.update(documents).set({ name }).where(eq(documents.id, id));
    return presentDocument({ ...matrix, name });
  });
}

/** All of the kind, without an `id`. */
export async function removeDocuments(tx: Sql, kind: DocumentKind, id?: string) {
  await lockWorkspace(tx);
  const isChosen = and(eq(documents.kind, kind), id ? eq(documents.id, id) : undefined);
  const files = tx
    .select({ id: documentVersions.objectId })
    .from(documentVersions)
    .innerJoin(documents, eq(documents.id, documentVersions.documentId))
    .where(isChosen);
  await tx
    .update(objects)
    .set({ expiresAt: fromNow(UNUSED_OBJECT_MILLIS) })
    .where(inArray(objects.id, files));
  return tx.delete(documents).where(isChosen).returning({ id: documents.id });
}

export async function deleteDocument(tenant: Tenant, kind: DocumentKind, id: string): Promise<void> {
  found((await tenant.transaction((tx) => removeDocuments(tx, kind, id)))[0], kind);
}

export async function findDocumentByName(tenant: Tenant, kind: DocumentKind, name: string) {
  const [row] = await tenant.transaction((tx) => versionsOf(tx, kind, eq(documents.name, name), isLatest));
  return row && presentDocument(row);
}
