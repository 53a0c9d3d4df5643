import { and, eq, lt, notExists } from "drizzle-orm";
import { removeLapsedAccountRows } from "../accounts/housekeeping.ts";
import { removeOldAuditEvents } from "../audit/retention.ts";
import { advanceBigButtons } from "../big-button/advance.ts";
import { removeExecutorStates } from "../big-button/leftovers.ts";
import { applyRetention } from "../cleanup/retention.ts";
import { NOW } from "../db/database.ts";
import { bigButtonDictionaries, objects, runFiles } from "../db/schema/index.ts";
import { removeOldJobs } from "../jobs/worker.ts";
import { removeUnusedLibraries } from "../libraries/removal.ts";
import { salvageCutStreams } from "../messages/salvage.ts";
import { removeOldNotifications } from "../notifications/retention.ts";
import type { Platform } from "../platform/platform.ts";
import { removeIdleRunners } from "../runner/temporary-runners.ts";
import { cancelForgottenRuns } from "../runs/control.ts";
import { announceDelayedSchedules } from "../schedules/delays.ts";
import { fireSchedules } from "../schedules/firing.ts";
import { interruptAbandonedRuns } from "./abandoned-runs.ts";
import { expireCommands, giveUpSilentRunners, summonRunnersWithWork } from "./runners.ts";

export { forgetHostedRunners } from "./runners.ts";

const OBJECTS_PER_SWEEP = 200;

async function removeExpiredObjects({ database, storage }: Platform): Promise<void> {
  const pins = database.select().from(runFiles).where(eq(runFiles.objectId, objects.id));
  const bigButtonPins = database
    .select()
    .from(bigButtonDictionaries)
    .where(eq(bigButtonDictionaries.objectId, objects.id));
  const expired = await database
    .select({ id: objects.id, key: objects.key })
    .from(objects)
    .where(and(lt(objects.expiresAt, NOW), notExists(pins), notExists(bigButtonPins)))
    .limit(OBJECTS_PER_SWEEP);
  for (const { id, key } of expired) {
    await storage.objects.remove(key);
    await database.delete(objects).where(eq(objects.id, id));
  }
}

/** Does whatever is due. Safe to run at any time, and on several instances at once. Never fails. */
export async function sweep(platform: Platform): Promise<void> {
  for (const step of [
    giveUpSilentRunners,
    expireCommands,
    interruptAbandonedRuns,
    cancelForgottenRuns,
    advanceBigButtons,
    summonRunnersWithWork,
    removeIdleRunners,
    fireSchedules,
    announceDelayedSchedules,
    salvageCutStreams,
    applyRetention,
    removeExecutorStates,
    removeOldJobs,
    removeOldNotifications,
    removeUnusedLibraries,
    removeExpiredObjects,
    removeLapsedAccountRows,
    removeOldAuditEvents,
  ]) {
    await step(platform).catch((error) => platform.logError("sweeping", error));
  }
}
