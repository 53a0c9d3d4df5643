import type { ApiKey, Page, PageQuery, Role } from "@tarpon/shared/contracts";
import { and, desc, eq, gt, isNull, lt, or } from "drizzle-orm";
import { SYSTEM } from "../audit/audit-log.ts";
import { fromNow, NOW, only } from "../db/database.ts";
import { apiKeys } from "../db/schema/index.ts";
import { found } from "../http/errors.ts";
import { BY_POSITION, readCursor, toPage } from "../http/paging.ts";
import type { Caller } from "../http/routing.ts";
import { withdrawInvitationsBy } from "../invitations/invitations.ts";
import type { Platform, Tenant } from "../platform/platform.ts";
import { newToken, sha256 } from "../platform/secrets.ts";
import { checkQuota } from "../quotas/quotas.ts";

const PREFIX = "tarpon_";
const DAY_MILLIS = 86_400_000;
/** Saves a write on most requests. */
const LAST_USE_PRECISION_MILLIS = 60_000;
const notRevoked = isNull(apiKeys.revokedAt);

const present = (row: typeof apiKeys.$inferSelect): ApiKey => ({
  id: row.id,
  name: row.name,
  start: row.start,
  role: row.role,
  createdBy: row.createdBy,
  createdAt: row.createdAt.toISOString(),
  expiresAt: row.expiresAt?.toISOString() ?? null,
  lastUsedAt: row.lastUsedAt?.toISOString() ?? null,
});

export function createApiKey(
  tenant: Tenant,
  { name, role, expiresInDays }: { name: string; role: Role; expiresInDays?: number },
  createdBy = SYSTEM.name,
): Promise<ApiKey & { key: string }> {
  const key = newToken(PREFIX);
  return tenant.transaction(async (tx) => {
    await checkQuota(tx, "apiKeys");
    const expiresAt = expiresInDays ? fromNow(expiresInDays * DAY_MILLIS) : null;
    const values = { name, role, createdBy, expiresAt, start: key.slice(0, PREFIX.length + 4), hash: sha256(key) };
    return { ...present(only(await tx.insert(apiKeys).values(values).returning())), key };
  });
}

export async function listApiKeys(tenant: Tenant, query: PageQuery): Promise<Page<ApiKey>> {
  const after = readCursor(query.cursor, BY_POSITION);
  const rows = await tenant.transaction((tx) =>
    tx
      .select()
      .from(apiKeys)
      .where(and(notRevoked, after === undefined ? undefined : lt(apiKeys.position, after)))
      .orderBy(desc(apiKeys.position))
      .limit(query.limit + 1),
  );
  const { items, nextCursor } = toPage(rows, query, ({ position }) => position);
  return { items: items.map(present), nextCursor };
}

export function revokeApiKey(tenant: Tenant, id: string): Promise<ApiKey> {
  return tenant.transaction(async (tx) => {
    const [row] = await tx
      .update(apiKeys)
      .set({ revokedAt: NOW })
      .where(and(eq(apiKeys.id, id), notRevoked))
      .returning();
    const key = present(found(row, "API key"));
    await withdrawInvitationsBy(tx, id);
    return key;
  });
}

export async function callerOfApiKey({ database }: Platform, key: string): Promise<Caller | undefined> {
  const [row] = await database
    .select()
    .from(apiKeys)
    .where(and(eq(apiKeys.hash, sha256(key)), notRevoked, or(isNull(apiKeys.expiresAt), gt(apiKeys.expiresAt, NOW))));
  if (!row) return undefined;
  if (Date.now() - Number(row.lastUsedAt) > LAST_USE_PRECISION_MILLIS) {
    await database.update(apiKeys).set({ lastUsedAt: NOW }).where(eq(apiKeys.id, row.id));
  }
  return {
    workspaceId: row.workspaceId,
    role: row.role,
    user: null,
    actor: { kind: "apiKey", id: row.id, name: row.name },
  };
}
