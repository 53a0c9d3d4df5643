import { type Platform, tenantOf } from "../platform/platform.ts";
import { attemptWebhook } from "../webhooks/attempt.ts";
import { type AttemptResult, claimKept, type DeliveryRow, release, settle } from "./deliveries.ts";
import { attemptMail } from "./mail-attempt.ts";

/** After this a request starts no more attempts, so that its last one ends within the 30 s that it has. */
const REQUEST_MILLIS = 5000;

/** Makes one attempt at a claimed delivery. Never fails: what it cannot record is due again when the lease ends. */
export async function attempt(platform: Platform, row: DeliveryRow, stopping?: AbortSignal): Promise<void> {
  const [tenant, began] = [tenantOf(platform, row.workspaceId), new Date()];
  const logError = (error: unknown) => platform.logError(`delivering ${row.id}`, error);
  const sending = row.webhookId ? attemptWebhook(tenant, row, stopping) : attemptMail(tenant, row);
  const result = await sending.catch((error): AttemptResult => {
    logError(error);
    return { delivered: false, detail: "Something went wrong on the server. Its log has the cause." };
  });
  const wasCutShort = stopping?.aborted && !result.delivered;
  await (wasCutShort ? release(platform, row) : settle(platform, row, result, began)).catch(logError);
}

/** For someone who waits to see the answer. `ids` were queued with `keptForRequest`. */
export async function attemptNow(platform: Platform, ids: readonly string[]): Promise<void> {
  const until = performance.now() + REQUEST_MILLIS;
  for (const id of ids) {
    const row = await claimKept(platform, id);
    if (row) await (performance.now() < until ? attempt(platform, row) : release(platform, row));
  }
}
