import type { Outcome, Progress } from "@tarpon/shared/contracts";
import { isCapturePart } from "@tarpon/shared/contracts";
import type { Problem } from "@tarpon/shared/problems";
import { objectKeys } from "@tarpon/shared/storage";
import { eq } from "drizzle-orm";
import { fromNow, type Sql } from "../db/database.ts";
import { objects, runs } from "../db/schema/index.ts";
import { ApiError } from "../http/errors.ts";
import { recordTally } from "../messages/streams.ts";
import type { Tenant } from "../platform/platform.ts";
import { sha256 } from "../platform/secrets.ts";
import { closeRun, recordCases } from "../runs/results.ts";
import { lockRun, type RunRow } from "../runs/runs.ts";

export interface Lease {
  runnerId: string;
  runId: string;
  leaseToken: string;
}

const leaseLost = () => new ApiError("lease_lost", "This runner does not hold the run's lease.");

async function lockLeasedRun(tx: Sql, { runnerId, runId, leaseToken }: Lease): Promise<RunRow> {
  const run = await lockRun(tx, runId);
  if (run.runnerId !== runnerId || run.leaseHash !== sha256(leaseToken)) throw leaseLost();
  return run;
}

/** Every write of a runner goes through here, and renews the lease. */
export function underLease<T>(tenant: Tenant, lease: Lease, work: (tx: Sql, run: RunRow) => Promise<T>): Promise<T> {
  return tenant.transaction(async (tx) => {
    const run = await lockLeasedRun(tx, lease);
    if (run.state !== "RUNNING") throw leaseLost();
    await tx
      .update(runs)
      .set({ leaseExpiresAt: fromNow(tenant.platform.leaseMillis) })
      .where(eq(runs.id, run.id));
    return work(tx, run);
  });
}

export const commandFor = ({ command, givenCommands: number }: RunRow) =>
  command && number ? { command, number } : null;

export const recordProgress = (
  tenant: Tenant,
  lease: Lease,
  { cases, currentCase, messages, pause, obeyed }: Progress,
) =>
  underLease(tenant, lease, async (tx, run) => {
    await recordCases(tx, run.id, cases);
    await recordTally(tx, run.id, messages);
    await tx.update(runs).set({ currentCase, pause, obeyedCommands: obeyed }).where(eq(runs.id, run.id));
    return { stop: run.stopRequested, command: commandFor(run) };
  });

/** Indexes a report part before it is written, and says where to write it. */
export const reservePart = (tenant: Tenant, lease: Lease, { name, size }: { name: string; size: number }) =>
  underLease(tenant, lease, async (tx, { id: runId }) => {
    const key = objectKeys.reportPart(tenant.workspaceId, runId, name);
    await tx
      .insert(objects)
      .values({ kind: isCapturePart(name) ? "capture" : "part", key, name, size, runId })
      .onConflictDoUpdate({ target: objects.key, set: { size } });
    return { key };
  });

export function finishRun(tenant: Tenant, lease: Lease, { status, cases, problems, messages }: Outcome): Promise<void> {
  return tenant.transaction(async (tx) => {
    const run = await lockLeasedRun(tx, lease);
    // The answer to an earlier finish was lost.
    if (run.state === "FINISHED") return;
    await recordTally(tx, run.id, messages, true);
    if (cases === run.recordedCases) return closeRun(tx, run, status, problems);
    // A missing case may be the one that failed.
    const message = `The runner finished ${cases} cases, but ${run.recordedCases} were recorded.`;
    const mismatch: Problem = { severity: "error", message };
    return closeRun(tx, run, status === "EXECUTED" ? "RUN_FAILED" : status, [...problems, mismatch]);
  });
}
