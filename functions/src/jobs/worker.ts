import { randomUUID } from "node:crypto";
import type { JobKind } from "@tarpon/shared/contracts";
import { and, eq, isNull, lt, lte, sql } from "drizzle-orm";
import type { PgUpdateSetSource } from "drizzle-orm/pg-core";
import { advanceAfterCleanup } from "../big-button/advance.ts";
import { cleanUp } from "../cleanup/cleanup.ts";
import { workOnCoverage } from "../coverage/job.ts";
import { fromNow, NOW } from "../db/database.ts";
import { jobs } from "../db/schema/index.ts";
import { prepareDownload } from "../files/downloads.ts";
import { ApiError } from "../http/errors.ts";
import { exportMessages } from "../messages/export.ts";
import { type Platform, tenantOf } from "../platform/platform.ts";
import { exportStatistics } from "../statistics/exports/job.ts";
import type { JobRow } from "./jobs.ts";
import { type JobHandler, Turn } from "./turn.ts";

const HANDLERS: Record<JobKind, JobHandler> = {
  messageExport: exportMessages,
  download: prepareDownload,
  cleanup: cleanUp,
  coverage: workOnCoverage,
  statisticsExport: exportStatistics,
};

const MAX_FAILURES = 6;
const RENEWALS_PER_LEASE = 20;
const JOBS_AT_ONCE_PER_WORKSPACE = 2;
const JOB_KEPT_MILLIS = 7 * 86_400_000;

type Change = PgUpdateSetSource<typeof jobs>;

const failed = (error: string): Change => ({ state: "FAILED", error, finishedAt: NOW });

/** So that one workspace's long jobs cannot hold every worker. Claims made at the same instant may pass it. */
export const hasRoom = sql`(select count(*) from jobs held where held.workspace_id = jobs.workspace_id
  and held.finished_at is null and held.claim is not null and held.due_at > now()) < ${JOBS_AT_ONCE_PER_WORKSPACE}`;

/** The turn counts as a failure until it ends well, so a job that kills its worker is not tried for ever. */
async function claimJob({ database, leaseMillis }: Platform): Promise<JobRow | undefined> {
  const isDue = and(isNull(jobs.finishedAt), lte(jobs.dueAt, NOW));
  const next = database.select({ id: jobs.id }).from(jobs).where(and(isDue, hasRoom)).orderBy(jobs.dueAt).limit(1);
  const [job] = await database
    .update(jobs)
    .set({ state: "RUNNING", claim: randomUUID(), dueAt: fromNow(leaseMillis), failures: sql`${jobs.failures} + 1` })
    // With `in`, Postgres may run the subquery again for each row, and so claim several.
    .where(and(eq(jobs.id, sql`(${next.for("update", { skipLocked: true })})`), isDue))
    .returning();
  return job;
}

async function outcomeOf(platform: Platform, turn: Turn, signal: AbortSignal): Promise<Change> {
  const { id, kind, failures } = turn.job;
  if (failures > MAX_FAILURES) return failed(`It broke off ${MAX_FAILURES} times. The server's log says why.`);
  try {
    const { objectId, againInMillis } = await HANDLERS[kind](turn);
    if (againInMillis !== undefined) return { failures: 0, dueAt: fromNow(againInMillis) };
    return { state: "DONE", objectId, finishedAt: NOW };
  } catch (error) {
    if (signal.aborted) return { failures: failures - 1, dueAt: NOW };
    if (error instanceof ApiError) return failed(error.message);
    platform.logError(`working on the job ${id}`, error);
    return { dueAt: fromNow((platform.leaseMillis / 60) * 3 ** (failures - 1)) };
  }
}

async function takeTurn(platform: Platform, job: JobRow, stopping?: AbortSignal): Promise<void> {
  const { database, leaseMillis } = platform;
  const overtaken = new AbortController();
  const signal = stopping ? AbortSignal.any([stopping, overtaken.signal]) : overtaken.signal;
  const turn = new Turn(tenantOf(platform, job.workspaceId), job, signal);
  async function save(change: Change): Promise<void> {
    const saved = await database
      .update(jobs)
      .set({ counts: turn.counts, ...change })
      .where(and(eq(jobs.id, job.id), eq(jobs.claim, job.claim ?? "")))
      .returning({ id: jobs.id });
    if (saved.length === 0) overtaken.abort();
  }
  const renewal = setInterval(() => {
    save({ dueAt: fromNow(leaseMillis) }).catch((error) => platform.logError(`renewing the job ${job.id}`, error));
  }, leaseMillis / RENEWALS_PER_LEASE);
  const outcome = await outcomeOf(platform, turn, signal).finally(() => clearInterval(renewal));
  await save({ ...outcome, notes: turn.notes, claim: null });
  if (job.kind === "cleanup" && outcome.finishedAt) await advanceAfterCleanup(turn.tenant, job.id);
}

/**
 * Does the jobs that are due, one at a time, and says how many turns that took. After the first, it begins none
 * once `takeForMillis` have passed. Safe to run on several instances at once. Never fails.
 */
export async function workOnJobs(
  platform: Platform,
  stopping?: AbortSignal,
  takeForMillis = Infinity,
): Promise<number> {
  const until = performance.now() + takeForMillis;
  let turns = 0;
  try {
    while (!stopping?.aborted && (turns === 0 || performance.now() < until)) {
      const job = await claimJob(platform);
      if (!job) break;
      turns++;
      await takeTurn(platform, job, stopping);
    }
  } catch (error) {
    platform.logError("working on jobs", error);
  }
  return turns;
}

export async function removeOldJobs({ database }: Platform): Promise<void> {
  await database.delete(jobs).where(lt(jobs.finishedAt, fromNow(-JOB_KEPT_MILLIS)));
}
