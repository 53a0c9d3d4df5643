import { randomUUID } from "node:crypto";
import type { Upload } from "@tarpon/shared/contracts";
import type { InputFile } from "@tarpon/shared/files";
import { objectKeys } from "@tarpon/shared/storage";
import { and, eq, gt, inArray } from "drizzle-orm";
import { fromNow, NOW, only } from "../db/database.ts";
import { objects } from "../db/schema/index.ts";
import { ApiError, found } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import { sha256 } from "../platform/secrets.ts";
import { checkQuota } from "../quotas/quotas.ts";

export type StoredObject = typeof objects.$inferSelect;

export const sizeOf = (stored: StoredObject[]) => stored.reduce((sum, { size }) => sum + size, 0);

const UPLOAD_URL_SECONDS = 3600;
/** How long an object that nothing holds is kept. It outlasts its URL, so that none is written after its removal. */
export const UNUSED_OBJECT_MILLIS = 2 * UPLOAD_URL_SECONDS * 1000;

export async function createUpload(
  tenant: Tenant,
  { fileName, size }: { fileName: string; size: number },
): Promise<Upload> {
  const { platform, workspaceId } = tenant;
  const id = randomUUID();
  const key = objectKeys.upload(workspaceId, id);
  await tenant.transaction(async (tx) => {
    await checkQuota(tx, "fileBytes", size);
    await tx
      .insert(objects)
      .values({ id, key, kind: "upload", name: fileName, size, expiresAt: fromNow(UNUSED_OBJECT_MILLIS) });
  });
  const url = platform.publicUrl(await platform.storage.objects.uploadUrl(key, size, UPLOAD_URL_SECONDS));
  return { id, url, expiresAt: new Date(Date.now() + UPLOAD_URL_SECONDS * 1000).toISOString() };
}

/** For a file made here, which its caller may then save, check or run like one of its own. */
export async function storeAsUpload(tenant: Tenant, { name, bytes }: InputFile): Promise<StoredObject> {
  const { id } = await createUpload(tenant, { fileName: name, size: bytes.length });
  const upload = await findUpload(tenant, id);
  await tenant.platform.storage.objects.put(upload.key, bytes);
  return upload;
}

/** In the order of `ids`. */
export async function findUploads(tenant: Tenant, ids: string[]): Promise<StoredObject[]> {
  const rows = await tenant.transaction((tx) =>
    tx
      .select()
      .from(objects)
      .where(and(inArray(objects.id, ids), eq(objects.kind, "upload"), gt(objects.expiresAt, NOW))),
  );
  const byId = new Map(rows.map((row) => [row.id, row]));
  return ids.map((id) => found(byId.get(id.toLowerCase()), "upload"));
}

export const findUpload = async (tenant: Tenant, id: string) => only(await findUploads(tenant, [id]));

export async function readObject({ platform }: Tenant, { kind, key, name, size }: StoredObject): Promise<InputFile> {
  const bytes = await platform.storage.objects.get(key);
  if (bytes?.length === size) return { name, bytes };
  if (kind !== "upload") throw new Error(`The stored file ${key} is missing or cut short.`);
  throw new ApiError("conflict", `The upload of ${name} is not complete: PUT its ${size} bytes to its URL first.`);
}

export const readUpload = async (tenant: Tenant, id: string) => readObject(tenant, await findUpload(tenant, id));

/** Keeps a copy that no URL can overwrite. It expires unless a version or a run comes to hold it. */
export async function keepFile(tenant: Tenant, { name, bytes }: InputFile): Promise<StoredObject> {
  const id = randomUUID();
  const key = objectKeys.file(tenant.workspaceId, id);
  const facts = { name, size: bytes.length, sha256: sha256(bytes), expiresAt: fromNow(UNUSED_OBJECT_MILLIS) };
  const rows = await tenant.transaction((tx) =>
    tx
      .insert(objects)
      .values({ id, key, kind: "file", ...facts })
      .returning(),
  );
  await tenant.platform.storage.objects.put(key, bytes);
  return only(rows);
}

export async function downloadUrl(
  { platform }: Tenant,
  { key, name }: StoredObject,
  { fileName = name, contentType = "application/octet-stream", inline = false } = {},
): Promise<string> {
  return platform.publicUrl(await platform.storage.objects.downloadUrl(key, { fileName, contentType, inline }));
}

/** For an upload that holds secrets. Its row stays, so that the sweeper removes whatever is PUT there later. */
export async function discardUpload(tenant: Tenant, id: string): Promise<void> {
  await tenant.platform.storage.objects.remove((await findUpload(tenant, id)).key);
}
