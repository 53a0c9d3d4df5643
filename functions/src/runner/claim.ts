import type { Assignment, Claim, ClaimRequest, WorkspaceSettings } from "@tarpon/shared/contracts";
import { messageOf } from "@tarpon/shared/problems";
import type { ServiceConfig } from "@tarpon/shared/services";
import { and, eq, inArray, isNotNull, isNull, lt, ne, or, sql } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { readModel } from "../analysis/model.ts";
import { fromNow, NOW, only, type Sql } from "../db/database.ts";
import { environments, messageStreams, runners, runs, services } from "../db/schema/index.ts";
import { flightOrderFor } from "../flight/runner-work.ts";
import type { Tenant } from "../platform/platform.ts";
import { sha256, unseal } from "../platform/secrets.ts";
import { pinsOfRun } from "../runs/pins.ts";
import { closeRun } from "../runs/results.ts";
import { isFreeToStart, lockRun, type RunRow } from "../runs/runs.ts";
import { nextToStart } from "../runs/side-by-side.ts";
import { takeCommand } from "../service-commands/orders.ts";
import { readSettings } from "../settings/settings.ts";
import { commandFor } from "./leases.ts";
import { environmentsOf, isKeptUpBy, runnerOfProcess } from "./processes.ts";
import { isHeldByBigButton, type RunnerRow, STARTED_WELL, updateRunner } from "./runners.ts";
import { asPinned, setupOf } from "./setups.ts";

/** A hosted runner that has worked for this long has started well. */
const SETTLED_MILLIS = 60_000;
/** How far down the queue a run may be found that is free to go. */
const LOOK_AHEAD = 100;

interface Claimant {
  tenant: Tenant;
  tx: Sql;
  runner: RunnerRow;
  leaseHash: string;
  settings: WorkspaceSettings;
}

async function assignmentOf({ tenant, tx, settings }: Claimant, run: RunRow): Promise<Assignment> {
  const pins = await pinsOfRun(tx, run.id);
  const configs = unseal<ServiceConfig[]>(tenant, run.sealedServices);
  return {
    ...(await setupOf(tx, run.scope, configs, pins.slice(1))),
    runId: run.id,
    runNumber: run.number,
    matrix: asPinned(only(pins).object),
    options: run.options,
    environmentName: run.environmentName ?? undefined,
    ownServices: run.scope === run.id ? null : run.locks,
    autostart: run.autostart,
    // Nobody is there to start a Big Button's service.
    holdIfNotStarted: settings.holdIfServicesNotStarted && !run.bigButtonId,
    command: commandFor(run),
    rankingModel: await readModel(tx),
  };
}

/** The claim whose answer was lost. */
async function leasedAlready({ tenant, tx, runner, leaseHash }: Claimant): Promise<RunRow | undefined> {
  const [run] = await tx
    .update(runs)
    .set({ leaseExpiresAt: fromNow(tenant.platform.leaseMillis) })
    .where(and(eq(runs.runnerId, runner.id), eq(runs.state, "RUNNING"), eq(runs.leaseHash, leaseHash)))
    .returning();
  return run;
}

async function nextFree({ tenant, tx, runner, settings }: Claimant, runIds: string[]): Promise<RunRow | undefined> {
  const { id, scope, locks, setupHash } = runs;
  const contenders = (condition: ReturnType<typeof or>) =>
    tx
      .select({ id, scope, locks, setupHash })
      .from(runs)
      .where(and(eq(runs.runnerId, runner.id), condition));
  for (;;) {
    const queued = await contenders(isFreeToStart).orderBy(runs.number).limit(LOOK_AHEAD);
    if (queued.length === 0) return undefined;
    const running = await contenders(or(eq(runs.state, "RUNNING"), inArray(id, runIds)));
    const next = nextToStart(running, queued, settings.parallelRuns);
    if (!next) return undefined;
    const run = await lockRun(tx, next.id);
    // It may just have been cancelled.
    if (run.state !== "QUEUED") continue;
    try {
      unseal(tenant, run.sealedServices);
      return run;
    } catch (error) {
      // Or it would hold up the queue for ever.
      await closeRun(tx, run, "NOT_STARTED", [{ severity: "error", message: messageOf(error) }]);
    }
  }
}

/** Nothing ever makes a run queued again, so none starts twice. */
async function lease({ tenant, tx, runner, leaseHash }: Claimant, { id, scope }: RunRow): Promise<RunRow> {
  // A loss from here on uses up a run, so it cannot repeat for ever.
  if (runner.startingSince) await updateRunner(tx, runner.id, STARTED_WELL);
  await tx.insert(messageStreams).values({ id, runId: id, scope });
  const leaseExpiresAt = fromNow(tenant.platform.leaseMillis);
  const leased = tx
    .update(runs)
    .set({ state: "RUNNING", leaseHash, leaseExpiresAt, startedAt: NOW })
    .where(eq(runs.id, id));
  return only(await leased.returning());
}

async function logLevelsOf({ tx, runner, settings }: Claimant): Promise<Claim["logLevels"]> {
  const rows = await tx
    .select({ scope: services.environmentId, service: services.name, level: services.logLevel })
    .from(services)
    .where(and(isNotNull(services.logLevel), inArray(services.environmentId, environmentsOf(tx, runner))));
  const exceptions = rows.map((row) => ({ ...row, level: row.level ?? settings.serviceLogLevel }));
  return { runner: settings.runnerLogLevel, services: settings.serviceLogLevel, exceptions };
}

const liveAmong = ({ tx, runner }: Claimant, scopes: string[]): Promise<NonNullable<Claim["live"]>> =>
  tx
    .select({
      scope: environments.id,
      services: sql<[string, string][]>`coalesce(
        json_agg(json_build_array(${services.name}, ${services.stateId})) filter (where ${services.name} is not null),
        '[]')`,
    })
    .from(environments)
    .leftJoin(services, eq(services.environmentId, environments.id))
    .where(and(inArray(environments.id, scopes), inArray(environments.id, environmentsOf(tx, runner))))
    .groupBy(environments.id);

async function nextWork(claimant: Claimant, request: ClaimRequest): Promise<Claim> {
  const { tenant, tx, runner } = claimant;
  const claim = { assignment: null, order: null, live: null, logLevels: await logLevelsOf(claimant), isNeeded: true };

  const repeated = await leasedAlready(claimant);
  if (repeated) return { ...claim, assignment: await assignmentOf(claimant, repeated) };
  if (runner.isLeaving) return { ...claim, isNeeded: false };
  const order = await takeCommand(tenant, tx, runner.id, claimant.leaseHash);
  if (order) return { ...claim, order };
  const next = await nextFree(claimant, request.runIds);
  if (next) return { ...claim, assignment: await assignmentOf(claimant, await lease(claimant, next)) };

  if (runner.startingSince) {
    const hasSettled = and(eq(runners.id, runner.id), lt(runners.startingSince, fromNow(-SETTLED_MILLIS)));
    await tx.update(runners).set(STARTED_WELL).where(hasSettled);
  }
  const isUnfinished = and(ne(runs.state, "FINISHED"), isNull(runs.hold));
  const unfinished = await tx.$count(runs, and(eq(runs.runnerId, runner.id), isUnfinished));
  const isHeld = (await tx.$count(runners, and(eq(runners.id, runner.id), isHeldByBigButton))) > 0;
  const isNeeded = unfinished > 0 || isHeld || (await tx.$count(services, isKeptUpBy(tx, runner))) > 0;
  return { ...claim, live: await liveAmong(claimant, request.scopes), isNeeded };
}

/** Hands the runner its next piece of work: a command to its services, or else the oldest run that is free to go. */
export function claimWork(tenant: Tenant, runnerId: string, request: ClaimRequest): Promise<Claim> {
  return tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    const runner = await runnerOfProcess(tx, runnerId, request.processId);
    const claimant = { tenant, tx, runner, leaseHash: sha256(request.leaseToken), settings: await readSettings(tx) };
    const claim = await nextWork(claimant, request);
    const flight = await flightOrderFor(tx, runner, { canRecord: request.canRecord, starting: claim.assignment });
    return flight ? { ...claim, flight } : claim;
  });
}
