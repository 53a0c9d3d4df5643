import { and, eq, lt, notExists } from "drizzle-orm";
import { removeLapsedAccountRows } from "../accounts/housekeeping.ts";
import { removeOldAuditEvents } from "../audit/retention.ts";
import { NOW } from "../db/database.ts";
import { objects, runFiles, runs } from "../db/schema/index.ts";
import { type Platform, tenantOf } from "../platform/platform.ts";
import { summonRunner } from "../runner/runners.ts";
import { interruptAbandonedRuns } from "./abandoned-runs.ts";

export { expireLeases } from "./abandoned-runs.ts";

const OBJECTS_PER_SWEEP = 200;

async function summonRunnersWithWork(platform: Platform): Promise<void> {
  const waiting = await platform.database
    .selectDistinct({ workspaceId: runs.workspaceId, runnerId: runs.runnerId })
    .from(runs)
    .where(eq(runs.state, "QUEUED"));
  for (const { workspaceId, runnerId } of waiting)
    if (runnerId) await summonRunner(tenantOf(platform, workspaceId), runnerId);
}

async function removeExpiredObjects({ database, storage }: Platform): Promise<void> {
  const pins = database.select().from(runFiles).where(eq(runFiles.objectId, objects.id));
  const expired = await database
    .select({ id: objects.id, key: objects.key })
    .from(objects)
    .where(and(lt(objects.expiresAt, NOW), notExists(pins)))
    .limit(OBJECTS_PER_SWEEP);
  for (const { id, key } of expired) {
    await storage.objects.remove(key);
    await database.delete(objects).where(eq(objects.id, id));
  }
}

/** Does whatever is due. Safe to run at any time, and on several instances at once. Never fails. */
export async function sweep(platform: Platform): Promise<void> {
  for (const step of [
    interruptAbandonedRuns,
    summonRunnersWithWork,
    removeExpiredObjects,
    removeLapsedAccountRows,
    removeOldAuditEvents,
  ]) {
    await step(platform).catch((error) => platform.logError("sweeping", error));
  }
}
