import { and, eq, gt, inArray, isNotNull, isNull, lt, ne, or, type SQL } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { fromNow } from "../db/database.ts";
import { environments, runners, runs, serviceCommands, services } from "../db/schema/index.ts";
import { hasRecordingToMake } from "../flight/rows.ts";
import { type Platform, tenantOf } from "../platform/platform.ts";
import { type Loss, runnerLost, summonRunner } from "../runner/launching.ts";
import { failCommand, forgetProcess } from "../runner/processes.ts";
import { findRunnerRow, IS_DEFAULT_RUNNER, updateRunner } from "../runner/runners.ts";
import { isFreeToStart } from "../runs/runs.ts";
import { Pace } from "./pace.ts";

const MINUTE = 60_000;
/** Nine heartbeats, and longer than a lease. */
const SILENCE_SECONDS = 90;
const START_MINUTES = 5;
const COMMAND_MINUTES = 15;
const COMMAND_KEPT_MILLIS = 24 * 60 * MINUTE;

const isHosted = eq(runners.kind, "hosted");

export async function summonRunnersWithWork(platform: Platform, pace: Pace): Promise<void> {
  const { database } = platform;
  const hasNews = or(eq(runs.stopRequested, true), gt(runs.givenCommands, runs.obeyedCommands));
  const withRuns = database
    .select({ id: runs.runnerId })
    .from(runs)
    .where(and(ne(runs.state, "FINISHED"), or(isFreeToStart, and(hasNews, isNotNull(runs.leaseHash)))));
  const withCommands = database
    .select({ id: serviceCommands.runnerId })
    .from(serviceCommands)
    .where(and(isNull(serviceCommands.finishedAt), isNull(serviceCommands.leaseHash)));
  const keepingUp = database
    .select({ id: services.workspaceId })
    .from(services)
    .innerJoin(environments, eq(environments.id, services.environmentId))
    .where(and(eq(services.keepUp, true), isNull(environments.runnerId)));
  const isWanted = or(
    inArray(runners.id, withRuns),
    inArray(runners.id, withCommands),
    and(isHosted, isNull(runners.processId), hasRecordingToMake),
    and(IS_DEFAULT_RUNNER, isNull(runners.processId), inArray(runners.workspaceId, keepingUp)),
  );
  const wanted = await database.select().from(runners).where(isWanted);
  await pace.eachWorkspace(platform, wanted, (runner) => summonRunner(tenantOf(platform, runner.workspaceId), runner));
}

async function giveUp(platform: Platform, pace: Pace, condition: SQL | undefined, loss: Loss): Promise<void> {
  const lost = await platform.database.select().from(runners).where(condition);
  await pace.eachWorkspace(platform, lost, async ({ id: runnerId, workspaceId, kind }) => {
    const isLost = await runnerLost(platform, { workspaceId, runnerId }, loss, condition);
    if (isLost && kind === "hosted") await platform.launcher.kill?.({ workspaceId, runnerId });
  });
}

export async function giveUpSilentRunners(platform: Platform, pace = new Pace()): Promise<void> {
  const isSilent = and(isNotNull(runners.processId), lt(runners.lastSeenAt, fromNow(-SILENCE_SECONDS * 1000)));
  await giveUp(platform, pace, isSilent, { cause: `it was silent for ${SILENCE_SECONDS} s` });
  const neverCame = and(isNull(runners.processId), lt(runners.startingSince, fromNow(-START_MINUTES * MINUTE)));
  await giveUp(platform, pace, neverCame, { cause: `it did not report within ${START_MINUTES} minutes` });
}

export const reconcileRunners = async ({ launcher }: Platform, pace: Pace) => launcher.reconcile?.(pace);

export async function expireCommands({ database }: Platform): Promise<void> {
  const { createdAt, finishedAt } = serviceCommands;
  const isOverdue = and(isNull(finishedAt), lt(createdAt, fromNow(-COMMAND_MINUTES * MINUTE)));
  for (const command of await database.select().from(serviceCommands).where(isOverdue)) {
    await failCommand(database, command, `The runner did not answer within ${COMMAND_MINUTES} minutes.`);
  }
  await database.delete(serviceCommands).where(lt(createdAt, fromNow(-COMMAND_KEPT_MILLIS)));
}

/** For a server whose hosted runners are its children, as it starts: those of an earlier one ended with it. */
export async function forgetHostedRunners(platform: Platform): Promise<void> {
  const wasAlive = and(isHosted, or(isNotNull(runners.processId), isNotNull(runners.startingSince)));
  for (const { id, workspaceId } of await platform.database.select().from(runners).where(wasAlive)) {
    await tenantOf(platform, workspaceId).transaction(async (tx) => {
      await lockWorkspace(tx);
      await forgetProcess(tx, await findRunnerRow(tx, id), "Its runner ended with the server.");
      await updateRunner(tx, id, { startingSince: null });
    });
  }
}
