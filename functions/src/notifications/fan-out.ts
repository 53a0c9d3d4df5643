import { and, eq, inArray, isNull, lte, notExists } from "drizzle-orm";
import { NOW, type Sql } from "../db/database.ts";
import { outbox, webhooks } from "../db/schema/index.ts";
import { type Platform, tenantOf } from "../platform/platform.ts";
import { queueEvent } from "../webhooks/events.ts";
import { linksAt } from "./links.ts";
import { queueMail } from "./mails.ts";
import type { News } from "./news.ts";
import { readMailSettings, recipientsOf } from "./settings.ts";
import { storyOf } from "./wording.ts";

const NEWS_PER_TURN = 100;

const isWaiting = isNull(outbox.dispatchedAt);

/** Most runs interest no one. In one statement, however many there are. */
async function passOverUnheardRuns({ database }: Platform): Promise<void> {
  const listeners = database
    .select({ id: webhooks.id })
    .from(webhooks)
    .where(and(eq(webhooks.workspaceId, outbox.workspaceId), lte(webhooks.createdAt, outbox.createdAt)));
  const unheard = database
    .select({ id: outbox.id })
    .from(outbox)
    .where(and(isWaiting, eq(outbox.type, "run.finished"), notExists(listeners)))
    .for("update", { skipLocked: true });
  await database.update(outbox).set({ dispatchedAt: NOW }).where(inArray(outbox.id, unheard));
}

async function queueMailOf(tx: Sql, platform: Platform, news: News): Promise<void> {
  const story = storyOf(news, linksAt(platform.origin));
  if (!story) return;
  const settings = await readMailSettings(tx);
  if (news.type === "big_button.finished" && !settings.onCompletion) return;
  const purpose = news.type === "big_button.action" && news.payload.action === "send_email" ? "action" : "result";
  const recipients = recipientsOf(settings, story.verdict);
  if (recipients.length > 0) await queueMail(tx, platform, { story, settings, recipients, purpose });
}

/** The row is marked in the transaction that queues its deliveries, so each is queued exactly once. */
async function spread(tx: Sql, platform: Platform, id: string): Promise<void> {
  const [row] = await tx
    .update(outbox)
    .set({ dispatchedAt: NOW })
    .where(and(eq(outbox.id, id), isWaiting))
    .returning();
  if (!row) return;
  const news = { type: row.type, payload: row.payload } as News;
  await queueEvent(tx, platform, row, news);
  await queueMailOf(tx, platform, news);
}

/** Queues the deliveries of the oldest news in the outbox, and says of how much. */
export async function fanOut(platform: Platform): Promise<number> {
  const oldest = () =>
    platform.database
      .select({ id: outbox.id, workspaceId: outbox.workspaceId })
      .from(outbox)
      .where(isWaiting)
      .orderBy(outbox.createdAt)
      .limit(NEWS_PER_TURN);
  if ((await oldest()).length === 0) return 0;
  await passOverUnheardRuns(platform);
  let done = 0;
  for (const { id, workspaceId } of await oldest()) {
    try {
      await tenantOf(platform, workspaceId).transaction((tx) => spread(tx, platform, id));
      done++;
    } catch (error) {
      platform.logError(`queueing the notifications of ${id}`, error);
    }
  }
  return done;
}
