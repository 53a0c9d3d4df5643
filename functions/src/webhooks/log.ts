import { randomUUID } from "node:crypto";
import type { DeliveryQuery, Page, WebhookDelivery, WholeWebhookDelivery } from "@tarpon/shared/contracts";
import { and, desc, eq, lt } from "drizzle-orm";
import { only, type Sql } from "../db/database.ts";
import { deliveries } from "../db/schema/index.ts";
import { ApiError, found } from "../http/errors.ts";
import { BY_POSITION, readCursor, toPage } from "../http/paging.ts";
import { attemptNow } from "../notifications/attempts.ts";
import { type DeliveryRow, keptForRequest, presentDelivery, queueAgain } from "../notifications/deliveries.ts";
import type { Tenant } from "../platform/platform.ts";
import { spend } from "../rate-limits/rate-limits.ts";
import { eventOf, TEST_EVENT } from "./events.ts";
import { findWebhookRow } from "./webhooks.ts";

/** Each is read with its body, so this bounds the memory that a page takes. */
const MAX_LOG_PAGE = 200;

function present(row: DeliveryRow): WholeWebhookDelivery {
  const { id: eventId, type, summary, body } = found(row.event ?? undefined, "delivery");
  return { ...presentDelivery(row), eventId, type, summary, body };
}

export async function listDeliveries(
  tenant: Tenant,
  webhookId: string,
  query: DeliveryQuery,
): Promise<Page<WebhookDelivery>> {
  const [after, limit] = [readCursor(query.cursor, BY_POSITION), Math.min(query.limit, MAX_LOG_PAGE)];
  const rows = await tenant.transaction(async (tx) => {
    await findWebhookRow(tx, webhookId);
    const isLater = after === undefined ? undefined : lt(deliveries.position, after);
    const which = and(eq(deliveries.webhookId, webhookId), isLater, query.state && eq(deliveries.state, query.state));
    return tx
      .select()
      .from(deliveries)
      .where(which)
      .orderBy(desc(deliveries.position))
      .limit(limit + 1);
  });
  const { items, nextCursor } = toPage(rows, { limit }, ({ position }) => position);
  return { items: items.map(present).map(({ body: _, ...delivery }) => delivery), nextCursor };
}

const isDelivery = (webhookId: string, id: string) => and(eq(deliveries.webhookId, webhookId), eq(deliveries.id, id));

export const findDelivery = (tenant: Tenant, webhookId: string, id: string): Promise<WholeWebhookDelivery> =>
  tenant.transaction(async (tx) =>
    present(found((await tx.select().from(deliveries).where(isDelivery(webhookId, id)))[0], "delivery")),
  );

/** Attempts the delivery that `queue` gives, and answers with what became of it. */
async function sendByHand(tenant: Tenant, webhookId: string, queue: (tx: Sql) => Promise<string>) {
  await spend(tenant.platform, "webhooksByHandPerWorkspace", tenant.workspaceId);
  const id = await tenant.transaction(async (tx) => {
    const { enabled } = await findWebhookRow(tx, webhookId);
    if (!enabled) throw new ApiError("conflict", "The webhook is switched off. Switch it on first.");
    return queue(tx);
  });
  await attemptNow(tenant.platform, [id]);
  return findDelivery(tenant, webhookId, id);
}

export const sendTestEvent = (tenant: Tenant, webhookId: string) =>
  sendByHand(tenant, webhookId, async (tx) => {
    const event = eventOf(randomUUID(), TEST_EVENT, new Date(), "Test event", { workspaceId: tenant.workspaceId });
    const kept = keptForRequest(tenant.platform);
    return only(
      await tx
        .insert(deliveries)
        .values({ webhookId, event, ...kept })
        .returning(),
    ).id;
  });

/** With the same id and body. If it fails, its retries start afresh. */
export const redeliver = (tenant: Tenant, webhookId: string, id: string) =>
  sendByHand(tenant, webhookId, async (tx) => {
    const [queued] = await queueAgain(tx, tenant.platform, isDelivery(webhookId, id));
    if (queued) return queued;
    found((await tx.select({ id: deliveries.id }).from(deliveries).where(isDelivery(webhookId, id)))[0], "delivery");
    throw new ApiError("conflict", "It is being delivered right now.");
  });
