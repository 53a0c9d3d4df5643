import { randomUUID } from "node:crypto";
import type { Delivery } from "@tarpon/shared/contracts";
import { and, eq, inArray, isNull, lte, notInArray, or, type SQL, sql } from "drizzle-orm";
import { fromNow, NOW, type Sql } from "../db/database.ts";
import { deliveries } from "../db/schema/index.ts";
import type { Platform } from "../platform/platform.ts";
import { delayAfter } from "./back-off.ts";

export type DeliveryRow = typeof deliveries.$inferSelect;

export interface AttemptResult {
  delivered: boolean;
  detail: string;
  /** Another attempt would not help. */
  isFinal?: boolean;
  /** The least wait before another. */
  waitMillis?: number;
}

const KEPT_ATTEMPTS = 20;

const isPending = sql`${deliveries.state} = 'pending'`;
const isDue = and(isPending, lte(deliveries.dueAt, NOW));

/** A dispatcher sends one delivery at a time down each lane: a webhook, or a workspace's mail. */
const LANE = sql<string>`coalesce(${deliveries.webhookId}, ${deliveries.workspaceId})`;
export const laneOf = ({ webhookId, workspaceId }: DeliveryRow) => webhookId ?? workspaceId;

export const presentDelivery = (row: Omit<DeliveryRow, "event">): Delivery => ({
  id: row.id,
  state: row.state,
  attempts: row.attempts,
  nextAttemptAt: row.state === "pending" && !row.claim ? row.dueAt.toISOString() : null,
  createdAt: row.createdAt.toISOString(),
});

const claim = ({ database, leaseMillis }: Platform, which: SQL | undefined) =>
  database
    .update(deliveries)
    .set({ claim: randomUUID(), dueAt: fromNow(leaseMillis) })
    .where(which)
    .returning();

/** The oldest due delivery of each lane that is not busy. Each is due again if its lease runs out. */
export function claimDue(platform: Platform, busyLanes: string[], most: number): Promise<DeliveryRow[]> {
  const { database } = platform;
  const heads = database
    .selectDistinctOn([LANE], { id: deliveries.id })
    .from(deliveries)
    .where(and(isDue, notInArray(LANE, busyLanes)))
    .orderBy(LANE, deliveries.dueAt, deliveries.position);
  const free = database
    .select({ id: deliveries.id })
    .from(deliveries)
    .where(and(inArray(deliveries.id, heads), isDue))
    .orderBy(deliveries.dueAt)
    .limit(most)
    .for("update", { skipLocked: true });
  // As an array, the subquery runs once.
  return claim(platform, sql`${deliveries.id} = any(array(${free}))`);
}

/** Queued so, a delivery is left to the request that queued it, and falls to a dispatcher only if that dies. */
export const keptForRequest = ({ leaseMillis }: Platform) => ({ dueAt: fromNow(leaseMillis) });

export const claimKept = async (platform: Platform, id: string): Promise<DeliveryRow | undefined> =>
  (await claim(platform, and(eq(deliveries.id, id), isPending, isNull(deliveries.claim))))[0];

/** Gives the ids of those that were queued, which leaves out any whose attempt is under way. */
export async function queueAgain(tx: Sql, platform: Platform, which: SQL | undefined): Promise<string[]> {
  const queued = await tx
    .update(deliveries)
    .set({ state: "pending", failures: 0, claim: null, finishedAt: null, ...keptForRequest(platform) })
    .where(and(which, or(isNull(deliveries.claim), lte(deliveries.dueAt, NOW))))
    .returning({ id: deliveries.id });
  return queued.map(({ id }) => id);
}

const isStillOurs = (row: DeliveryRow) => and(eq(deliveries.id, row.id), eq(deliveries.claim, row.claim ?? ""));

export async function settle({ database }: Platform, row: DeliveryRow, result: AttemptResult, began: Date) {
  const { delivered, detail, isFinal, waitMillis = 0 } = result;
  const attempt = { at: began.toISOString(), delivered, detail, millis: Date.now() - began.getTime() };
  const failures = row.failures + (delivered ? 0 : 1);
  const delay = delivered || isFinal ? undefined : delayAfter(failures);
  const next =
    delay === undefined
      ? ({ state: delivered ? "delivered" : "failed", finishedAt: NOW } as const)
      : { dueAt: fromNow(Math.max(delay, waitMillis)) };
  await database
    .update(deliveries)
    .set({ ...next, failures, claim: null, attempts: [...row.attempts, attempt].slice(-KEPT_ATTEMPTS) })
    .where(isStillOurs(row));
}

export async function release({ database }: Platform, row: DeliveryRow): Promise<void> {
  await database.update(deliveries).set({ claim: null, dueAt: NOW }).where(isStillOurs(row));
}

/** For a server that starts, and need not wait for the leases that it held when it died. */
export async function releaseDeliveries({ database }: Platform): Promise<void> {
  await database.update(deliveries).set({ claim: null, dueAt: NOW }).where(and(isPending, sql`claim is not null`));
}
