import { outcomeOfRun, type Verdict } from "@tarpon/shared/report";
import { and, arrayContains, eq, lte, sql } from "drizzle-orm";
import type { Sql } from "../db/database.ts";
import { deliveries, outbox, webhooks } from "../db/schema/index.ts";
import { type Links, linksAt } from "../notifications/links.ts";
import type { News, RunNews } from "../notifications/news.ts";
import { headlineOf } from "../notifications/wording.ts";
import type { Platform } from "../platform/platform.ts";

export const TEST_EVENT = "webhook.test";

type EventNews = Exclude<News, { type: "big_button.action" }>;

function verdictOfRun(run: RunNews): Verdict {
  if (outcomeOfRun(run).tone !== "good") return "FAILED";
  return run.conditionallyPassed > 0 ? "CONDITIONALLY_PASSED" : "PASSED";
}

function dataOf({ type, payload }: EventNews, links: Links) {
  if (type === "run.finished") {
    const { runId: id, number, matrix, status, passed, conditionallyPassed, failed, bigButtonId = null } = payload;
    const cases = { passed, conditionallyPassed, failed };
    return { id, number, matrix, bigButtonId, status, verdict: verdictOfRun(payload), cases, url: links.run(id) };
  }
  if (type === "schedule.failed") {
    const { schedule, library, dueAt, cause, queued = false } = payload;
    return { ...schedule, library, dueAt, cause, queued, verdict: "FAILED", url: links.schedules };
  }
  const { format: _, bigButton, error = null, ...results } = payload;
  return { ...bigButton, error, ...results, url: links.bigButton(bigButton.id) };
}

/** The body is fixed here, so that every attempt sends the same bytes. */
export const eventOf = (id: string, type: string, at: Date, summary: string, data: object) =>
  ({ format: 1, id, type, summary, body: JSON.stringify({ type, timestamp: at, summary, data }) }) as const;

/** For each webhook that asked for such news, and was there when it happened. */
export async function queueEvent(tx: Sql, platform: Platform, row: typeof outbox.$inferSelect, news: News) {
  if (news.type === "big_button.action") return;
  const isOfBigButton = news.type === "run.finished" && Boolean(news.payload.bigButtonId);
  const happenedAt = tx.select({ at: outbox.createdAt }).from(outbox).where(eq(outbox.id, row.id));
  const listeners = await tx
    .select({ webhookId: webhooks.id })
    .from(webhooks)
    .where(
      and(
        eq(webhooks.enabled, true),
        arrayContains(webhooks.events, [news.type]),
        lte(webhooks.createdAt, sql`(${happenedAt})`),
        isOfBigButton ? eq(webhooks.skipBigButtonRuns, false) : undefined,
      ),
    )
    .for("key share");
  if (listeners.length === 0) return;
  const data = { workspaceId: row.workspaceId, ...dataOf(news, linksAt(platform.origin)) };
  const event = eventOf(row.id, news.type, row.createdAt, headlineOf(news), data);
  await tx.insert(deliveries).values(listeners.map(({ webhookId }) => ({ webhookId, event })));
}
