import type { MessageStream, Outcome, Page, Progress } from "@tarpon/shared/contracts";
import type { Problem } from "@tarpon/shared/problems";
import { objectKeys } from "@tarpon/shared/storage";
import { and, eq, gt, gte, isNull, lt, or } from "drizzle-orm";
import { fromNow, only, type Sql } from "../db/database.ts";
import { messageStreams, objects, runs } from "../db/schema/index.ts";
import { ApiError } from "../http/errors.ts";
import { BY_POSITION, readCursor, toPage } from "../http/paging.ts";
import type { Tenant } from "../platform/platform.ts";
import { sha256 } from "../platform/secrets.ts";
import { closeRun, recordCases } from "../runs/results.ts";
import { lockRun, type RunRow } from "../runs/runs.ts";
import { recordTally } from "./streams.ts";

export interface Lease {
  runnerId: string;
  runId: string;
  leaseToken: string;
}

const STREAMS_PER_PAGE = { limit: 500 };
/** A runner's clock stamps the messages, and ours the streams. */
const CLOCK_SKEW_MILLIS = 15 * 60_000;

const leaseLost = () => new ApiError("lease_lost", "This runner does not hold the run's lease.");

async function lockLeasedRun(tx: Sql, { runnerId, runId, leaseToken }: Lease): Promise<RunRow> {
  const run = await lockRun(tx, runId);
  if (run.runnerId !== runnerId || run.leaseHash !== sha256(leaseToken)) throw leaseLost();
  return run;
}

/** Every write of a runner goes through here, and renews the lease. */
function underLease<T>(tenant: Tenant, lease: Lease, work: (tx: Sql, run: RunRow) => Promise<T>): Promise<T> {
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

export const recordProgress = (tenant: Tenant, lease: Lease, { cases, currentCase, messages }: Progress) =>
  underLease(tenant, lease, async (tx, run) => {
    await recordCases(tx, run.id, cases);
    await recordTally(tx, run.id, messages);
    await tx.update(runs).set({ currentCase }).where(eq(runs.id, run.id));
    return { stop: run.stopRequested };
  });

/** Indexes a report part before it is written, and says where to write it. */
export const reservePart = (tenant: Tenant, lease: Lease, { name, size }: { name: string; size: number }) =>
  underLease(tenant, lease, async (tx, { id: runId }) => {
    const key = objectKeys.reportPart(tenant.workspaceId, runId, name);
    await tx
      .insert(objects)
      .values({ kind: "part", key, name, size, runId })
      .onConflictDoUpdate({ target: objects.key, set: { size } });
    return { key };
  });

export function finishRun(tenant: Tenant, lease: Lease, { status, cases, problems, messages }: Outcome): Promise<void> {
  return tenant.transaction(async (tx) => {
    const run = await lockLeasedRun(tx, lease);
    // The answer to an earlier finish was lost.
    if (run.state === "FINISHED") return;
    await recordTally(tx, run.id, messages, messages.lost === 0);
    if (cases === run.recordedCases) return closeRun(tx, run, status, problems);
    // A missing case may be the one that failed.
    const message = `The runner finished ${cases} cases, but ${run.recordedCases} were recorded.`;
    const mismatch: Problem = { severity: "error", message };
    return closeRun(tx, run, status === "EXECUTED" ? "RUN_FAILED" : status, [...problems, mismatch]);
  });
}

/** The scope's message streams before this run's, oldest first. */
export function earlierStreams(
  tenant: Tenant,
  lease: Lease,
  { fromMicros, cursor }: { fromMicros?: number; cursor?: string },
): Promise<Page<MessageStream>> {
  const after = readCursor(cursor, BY_POSITION) ?? 0;
  const since = new Date(Math.max(0, (fromMicros ?? 0) / 1000 - CLOCK_SKEW_MILLIS));
  const { id, chunks, complete, position, scope, closedAt } = messageStreams;
  return underLease(tenant, lease, async (tx, run) => {
    const own = only(await tx.select({ position }).from(messageStreams).where(eq(id, run.id)));
    const isEarlier = and(eq(scope, run.scope), gt(position, after), lt(position, own.position));
    const rows = await tx
      .select({ id, chunks, complete, position })
      .from(messageStreams)
      .where(and(isEarlier, or(isNull(closedAt), gte(closedAt, since))))
      .orderBy(position)
      .limit(STREAMS_PER_PAGE.limit + 1);
    return toPage(rows, STREAMS_PER_PAGE, (row) => row.position);
  });
}
