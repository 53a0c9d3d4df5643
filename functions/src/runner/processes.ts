import type { NewSession, RunnerSession } from "@tarpon/shared/contracts";
import { and, eq, inArray, isNotNull, isNull, ne, sql } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { NOW, type Sql } from "../db/database.ts";
import { texts } from "../db/rows.ts";
import {
  bigButtonExecutors,
  environments,
  runs,
  serviceCommands,
  serviceEvents,
  services,
} from "../db/schema/index.ts";
import { isLive } from "../environments/environments.ts";
import { cancelWaiting, interruptRecording, isOpenOf } from "../flight/rows.ts";
import { ApiError } from "../http/errors.ts";
import { closeIdleStreams } from "../messages/streams.ts";
import type { Tenant } from "../platform/platform.ts";
import { recordOffers } from "../plugins/plugins.ts";
import { closeRuns } from "../runs/results.ts";
import { firstCredentials } from "./credentials.ts";
import { findRunnerRow, isDefaultRunner, type RunnerRow, STARTED_WELL, updateRunner } from "./runners.ts";

// One process at a time works as a runner. All of these expect the workspace to be locked, or lock it.

export const environmentsOf = (tx: Sql, runner: RunnerRow) =>
  tx
    .select({ id: environments.id })
    .from(environments)
    .where(isDefaultRunner(runner) ? isNull(environments.runnerId) : eq(environments.runnerId, runner.id));

export const isKeptUpBy = (tx: Sql, runner: RunnerRow) =>
  and(eq(services.keepUp, true), inArray(services.environmentId, environmentsOf(tx, runner)));

export const isUnfinishedCommandOf = (runnerId: string) =>
  and(eq(serviceCommands.runnerId, runnerId), isNull(serviceCommands.finishedAt));

export async function failCommand(tx: Sql, command: typeof serviceCommands.$inferSelect, message: string) {
  const failures = command.services.map((service) => ({ service, message }));
  await tx.update(serviceCommands).set({ failures, finishedAt: NOW }).where(eq(serviceCommands.id, command.id));
}

async function markServicesDown(tx: Sql, runner: RunnerRow, message: string): Promise<void> {
  const fallen = await tx
    .update(services)
    .set({ status: "ERROR", statusMessage: message })
    .where(and(isLive, inArray(services.environmentId, environmentsOf(tx, runner))))
    .returning({ environmentId: services.environmentId, service: services.name });
  if (fallen.length === 0) return;
  const [ids, names] = [fallen.map(({ environmentId }) => environmentId), fallen.map(({ service }) => service)];
  await tx.execute(sql`insert into ${serviceEvents} (environment_id, service, at, level, type, message)
    select id::uuid, name, now(), 'ERROR', 'ERROR', ${message} from unnest(${texts(ids)}, ${texts(names)}) as fallen (id, name)`);
}

/** Withdraws all that the runner's process held. The sweeper then ends its runs with what the stores hold. */
export async function forgetProcess(tx: Sql, runner: RunnerRow, why: string): Promise<void> {
  await tx
    .update(runs)
    .set({ leaseExpiresAt: sql`least(${runs.leaseExpiresAt}, now())`, leaseHash: null })
    .where(and(eq(runs.runnerId, runner.id), eq(runs.state, "RUNNING")));
  const isTaken = and(isUnfinishedCommandOf(runner.id), isNotNull(serviceCommands.leaseHash));
  for (const command of await tx.select().from(serviceCommands).where(isTaken)) await failCommand(tx, command, why);
  await markServicesDown(tx, runner, why);
  await closeIdleStreams(tx, runner.id);
  await interruptRecording(tx, runner.id, why);
  await updateRunner(tx, runner.id, { processId: null, lastReport: 0 });
}

/** For a runner that will not come: what waits for it ends with the reason. `keepsServices` spares those that were up. */
export async function failWaitingWork(
  tx: Sql,
  runner: RunnerRow,
  message: string,
  { keepsServices = false } = {},
): Promise<void> {
  const failed = { status: "ERROR", statusMessage: message } as const;
  const isWaiting = and(eq(runs.runnerId, runner.id), eq(runs.state, "QUEUED"));
  const waiting = await tx
    .select({ id: runs.id, problems: runs.problems })
    .from(runs)
    .where(isWaiting)
    .orderBy(runs.number)
    .for("no key update");
  const reason = { severity: "error", message } as const;
  await closeRuns(
    tx,
    waiting.map(({ id, problems }) => ({ id, problems: [...problems, reason] })),
    "NOT_STARTED",
  );
  for (const command of await tx.select().from(serviceCommands).where(isUnfinishedCommandOf(runner.id))) {
    await failCommand(tx, command, message);
    // Someone is told that these did not start, so they must not start later.
    const isNamed = and(eq(services.environmentId, command.environmentId), inArray(services.name, command.services));
    await tx
      .update(services)
      .set({ ...failed, keepUp: false })
      .where(and(isNamed, eq(services.keepUp, true)));
  }
  await tx
    .update(services)
    .set({ ...failed, keepUp: keepsServices })
    .where(isKeptUpBy(tx, runner));
  await cancelWaiting(tx, isOpenOf(runner.id), message);
  const { runnerId, step, fault } = bigButtonExecutors;
  await tx
    .update(bigButtonExecutors)
    .set({ fault: message, isCutOff: true })
    .where(and(eq(runnerId, runner.id), ne(step, "DONE"), isNull(fault)));
}

/** Orders the services that people started to be started again. */
async function restoreServices(tx: Sql, runner: RunnerRow): Promise<void> {
  const waiting = await tx.select().from(serviceCommands).where(isUnfinishedCommandOf(runner.id));
  const kept = await tx
    .select({ environmentId: services.environmentId, names: sql<string[]>`json_agg(${services.name})` })
    .from(services)
    .where(isKeptUpBy(tx, runner))
    .groupBy(services.environmentId);
  for (const { environmentId, names } of kept) {
    const ordered = waiting.flatMap((each) =>
      each.environmentId === environmentId && each.action === "start" ? each.services : [],
    );
    const left = names.filter((name) => !ordered.includes(name));
    if (left.length)
      await tx.insert(serviceCommands).values({ environmentId, runnerId: runner.id, action: "start", services: left });
  }
}

/** A new process takes over from any earlier one. */
export async function openSession(tenant: Tenant, runnerId: string, request: NewSession): Promise<RunnerSession> {
  const { platform, workspaceId } = tenant;
  const { processId, version } = request;
  const storage = await firstCredentials(tenant, runnerId, request);
  const { name, kind } = await tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    const runner = await findRunnerRow(tx, runnerId);
    if (runner.processId === processId) return runner;
    await recordOffers(tx, runner, request.plugins ?? []);
    if (runner.processId) await forgetProcess(tx, runner, "Its runner was started again.");
    // The minute in which a loss counts as a failed start begins now, however long the machine took to come.
    await updateRunner(tx, runnerId, { processId, version, startingSince: runner.startingSince && NOW });
    await restoreServices(tx, runner);
    return runner;
  });
  const address = { workspaceId, runnerId };
  return {
    ...address,
    name,
    guarded: kind === "hosted" ? platform.ownServers : null,
    storage,
    queueUrl: await platform.storage.doorbell.install(address),
    leaseMillis: platform.leaseMillis,
  };
}

/** The runner, if this process still is it. After `lease_lost` it may open a new session, but not after a conflict. */
export async function runnerOfProcess(tx: Sql, runnerId: string, processId: string | undefined): Promise<RunnerRow> {
  const runner = await findRunnerRow(tx, runnerId);
  if (!processId || runner.processId === processId) return runner;
  if (!runner.processId) throw new ApiError("lease_lost", "This runner was silent for too long, and was given up.");
  throw new ApiError("conflict", `Another process has taken over as the runner "${runner.name}".`);
}

/** The process ends of its own accord. */
export function closeSession(tenant: Tenant, runnerId: string, processId: string): Promise<void> {
  return tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    const runner = await findRunnerRow(tx, runnerId);
    if (runner.processId !== processId) return;
    await forgetProcess(tx, runner, "Its runner was shut down.");
    await updateRunner(tx, runnerId, STARTED_WELL);
  });
}
