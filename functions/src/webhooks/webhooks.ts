import {
  MAX_WEBHOOKS,
  type NewWebhook,
  type Page,
  type PageQuery,
  SECRET_OVERLAP_HOURS,
  type Webhook,
  type WebhookChange,
  type WebhookWithSecret,
} from "@tarpon/shared/contracts";
import { messageOf } from "@tarpon/shared/problems";
import { and, desc, eq, gt, ne } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { fromNow, only, type Sql } from "../db/database.ts";
import { deliveries, webhooks } from "../db/schema/index.ts";
import { ApiError, found } from "../http/errors.ts";
import { BY_NAME, readCursor, toPage } from "../http/paging.ts";
import { presentDelivery } from "../notifications/deliveries.ts";
import type { Tenant } from "../platform/platform.ts";
import { seal, unseal } from "../platform/secrets.ts";
import { judgeWrittenAddress, webhookRuleOf } from "./guard.ts";
import { newSecret } from "./signing.ts";

type WebhookRow = typeof webhooks.$inferSelect;

const oldSecretUntil = ({ oldSecretUntil: until }: WebhookRow) => (until && until > new Date() ? until : null);

export const secretsOf = (tenant: Tenant, row: WebhookRow): string[] =>
  [row.sealedSecret, oldSecretUntil(row) && row.sealedOldSecret].flatMap((sealed) =>
    sealed ? unseal<string>(tenant, sealed) : [],
  );

async function present(tx: Sql, row: WebhookRow): Promise<Webhook> {
  const { id, name, url, events, skipBigButtonRuns, enabled } = row;
  const [last] = await tx
    .select()
    .from(deliveries)
    .where(eq(deliveries.webhookId, id))
    .orderBy(desc(deliveries.position))
    .limit(1);
  return {
    id,
    name,
    url,
    events,
    skipBigButtonRuns,
    enabled,
    createdAt: row.createdAt.toISOString(),
    oldSecretUntil: oldSecretUntil(row)?.toISOString() ?? null,
    lastDelivery: last ? presentDelivery(last) : null,
  };
}

export const findWebhookRow = async (tx: Sql, id: string) =>
  found((await tx.select().from(webhooks).where(eq(webhooks.id, id)))[0], "webhook");

export const findWebhook = (tenant: Tenant, id: string): Promise<Webhook> =>
  tenant.transaction(async (tx) => present(tx, await findWebhookRow(tx, id)));

export function listWebhooks(tenant: Tenant, query: PageQuery): Promise<Page<Webhook>> {
  const after = readCursor(query.cursor, BY_NAME);
  return tenant.transaction(async (tx) => {
    const rows = await tx
      .select()
      .from(webhooks)
      .where(after ? gt(webhooks.name, after) : undefined)
      .orderBy(webhooks.name)
      .limit(query.limit + 1);
    const items: Webhook[] = [];
    for (const row of rows) items.push(await present(tx, row));
    return toPage(items, query, ({ name }) => name);
  });
}

async function refuseBadAddress({ platform }: Tenant, url: string): Promise<void> {
  await judgeWrittenAddress(new URL(url), webhookRuleOf(platform)).catch((error) => {
    throw new ApiError("invalid_request", `url: ${messageOf(error)}`);
  });
}

async function refuseTakenName(tx: Sql, name: string, ownId?: string): Promise<void> {
  await lockWorkspace(tx);
  if (await tx.$count(webhooks, and(eq(webhooks.name, name), ownId ? ne(webhooks.id, ownId) : undefined))) {
    throw new ApiError("conflict", `There is already a webhook named ${name}.`);
  }
}

export async function createWebhook(tenant: Tenant, webhook: NewWebhook): Promise<WebhookWithSecret> {
  await refuseBadAddress(tenant, webhook.url);
  const secret = newSecret();
  return tenant.transaction(async (tx) => {
    await refuseTakenName(tx, webhook.name);
    if ((await tx.$count(webhooks)) >= MAX_WEBHOOKS) {
      throw new ApiError("limit_reached", `A workspace may have ${MAX_WEBHOOKS} webhooks. Delete one first.`);
    }
    const rows = await tx
      .insert(webhooks)
      .values({ ...webhook, sealedSecret: seal(tenant, secret) })
      .returning();
    return { ...(await present(tx, only(rows))), secret };
  });
}

export async function changeWebhook(tenant: Tenant, id: string, change: WebhookChange): Promise<Webhook> {
  if (change.url) await refuseBadAddress(tenant, change.url);
  return tenant.transaction(async (tx) => {
    await findWebhookRow(tx, id);
    if (change.name) await refuseTakenName(tx, change.name, id);
    if (Object.keys(change).length > 0) await tx.update(webhooks).set(change).where(eq(webhooks.id, id));
    return present(tx, await findWebhookRow(tx, id));
  });
}

export function rotateSecret(tenant: Tenant, id: string, keepOld: boolean): Promise<WebhookWithSecret> {
  const secret = newSecret();
  const old = keepOld
    ? { sealedOldSecret: webhooks.sealedSecret, oldSecretUntil: fromNow(SECRET_OVERLAP_HOURS * 3_600_000) }
    : { sealedOldSecret: null, oldSecretUntil: null };
  return tenant.transaction(async (tx) => {
    const [row] = await tx
      .update(webhooks)
      .set({ sealedSecret: seal(tenant, secret), ...old })
      .where(eq(webhooks.id, id))
      .returning();
    return { ...(await present(tx, found(row, "webhook"))), secret };
  });
}

/** Gives its name. Its log goes with it. */
export const deleteWebhook = (tenant: Tenant, id: string): Promise<string> =>
  tenant.transaction(
    async (tx) => found((await tx.delete(webhooks).where(eq(webhooks.id, id)).returning())[0], "webhook").name,
  );
