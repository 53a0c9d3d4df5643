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

async function takeSteps(platform: Platform, steps: ((platform: Platform) => Promise<void>)[]): Promise<void> {
  for (const step of steps) await step(platform).catch((error) => platform.logError("sweeping", error));
}

// Each of these is safe to run at any time, and on several instances at once, and never fails.

/** Does what is due that someone may be waiting for. */
export const moveWorkOn = (platform: Platform) =>
  takeSteps(platform, [
    giveUpSilentRunners,
    expireCommands,
    interruptAbandonedRuns,
    advanceBigButtons,
    summonRunnersWithWork,
    fireSchedules,
    salvageCutStreams,
    applyRetention,
  ]);

/** Does what falls due after hours or days, and so can be left for a minute. */
export const tidyUp = (platform: Platform) =>
  takeSteps(platform, [
    cancelForgottenRuns,
    removeIdleRunners,
    announceDelayedSchedules,
    removeExecutorStates,
    removeOldJobs,
    removeOldNotifications,
    removeUnusedLibraries,
    removeExpiredObjects,
    removeLapsedAccountRows,
    removeOldAuditEvents,
  ]);

export async function sweep(platform: Platform): Promise<void> {
  await moveWorkOn(platform);
  await tidyUp(platform);
}
