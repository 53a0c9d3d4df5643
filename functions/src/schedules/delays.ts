import { randomUUID } from "node:crypto";
import { and, eq, isNull, lt, or, sql } from "drizzle-orm";
import { fromNow, NOW, type Sql } from "../db/database.ts";
import { bigButtons, schedules } from "../db/schema/index.ts";
import { announce } from "../notifications/announce.ts";
import { type Platform, tenantOf } from "../platform/platform.ts";

/** Two schedules of one hour often take their turns, which is no news. */
const PATIENCE_MINUTES = 30;

const isUntoldDelay = and(
  eq(bigButtons.id, schedules.lastBigButtonId),
  eq(bigButtons.phase, "QUEUED"),
  lt(bigButtons.createdAt, fromNow(-PATIENCE_MINUTES * 60_000)),
  or(isNull(schedules.announcedAt), lt(schedules.announcedAt, bigButtons.createdAt)),
);

async function announceDelay(tx: Sql, id: string): Promise<void> {
  const [delay] = await tx
    .update(schedules)
    .set({ announcedAt: NOW })
    .from(bigButtons)
    .where(and(eq(schedules.id, id), isUntoldDelay))
    .returning({
      name: schedules.name,
      library: bigButtons.libraryName,
      dueAt: sql`coalesce(${schedules.lastDueAt}, ${bigButtons.createdAt})`.mapWith(schedules.createdAt),
      number: bigButtons.number,
      waitingFor: bigButtons.waitingFor,
    });
  if (!delay) return;
  const { name, library, dueAt, number, waitingFor } = delay;
  const cause = `Big Button #${number} has been queued for ${PATIENCE_MINUTES} minutes. ${waitingFor ?? ""}`.trim();
  await announce(tx, randomUUID(), {
    type: "schedule.failed",
    payload: { format: 1, schedule: { id, name }, library, dueAt: dueAt.toISOString(), cause, queued: true },
  });
}

/** A Big Button that is stuck behind another has neither failed nor ended, so nothing else would tell of it. */
export async function announceDelayedSchedules(platform: Platform): Promise<void> {
  const delayed = await platform.database
    .select({ id: schedules.id, workspaceId: schedules.workspaceId })
    .from(schedules)
    .innerJoin(bigButtons, isUntoldDelay);
  for (const { id, workspaceId } of delayed) {
    await tenantOf(platform, workspaceId).transaction((tx) => announceDelay(tx, id));
  }
}
