import { boundProblems, MAX_CASES_PER_PROGRESS } from "@tarpon/shared/contracts";
import type { Problem } from "@tarpon/shared/problems";
import type { CaseSummary, RunStatus, Verdict } from "@tarpon/shared/report";
import { and, eq, inArray, sql } from "drizzle-orm";
import { NOW, type Sql } from "../db/database.ts";
import { texts } from "../db/rows.ts";
import { messageStreams, outbox, runCases, runs } from "../db/schema/index.ts";
import { problemKeyOf } from "../failures/problem-key.ts";
import type { RunRow } from "./runs.ts";

export const storedCaseId = (id: string) => id.replaceAll("\0", "\uFFFD");

// Both functions below expect the run's row to be locked.

/** Takes only the cause from a case that is sent again: its verdict has been counted. */
async function amendCases(tx: Sql, runId: string, cases: readonly CaseSummary[]): Promise<void> {
  const latest = new Map(cases.filter(({ amendments }) => amendments).map((each) => [each.order, each]));
  if (latest.size === 0) return;
  const ofRun = eq(runCases.runId, runId);
  const stored = await tx
    .select({ summary: runCases.summary })
    .from(runCases)
    .where(and(ofRun, inArray(runCases.order, [...latest.keys()])));
  for (const { summary: before } of stored) {
    const { failure, amendments } = latest.get(before.order) as CaseSummary;
    if (!before.failure) continue;
    const summary = { ...before, failure: { ...before.failure, cause: failure?.cause }, amendments };
    await tx
      .update(runCases)
      .set({ summary, problem: problemKeyOf(summary) })
      .where(and(ofRun, eq(runCases.order, before.order)));
  }
}

/** A case that is already recorded is not counted again, so a request may be repeated. */
export async function recordCases(tx: Sql, runId: string, cases: readonly CaseSummary[]): Promise<void> {
  for (let from = 0; from < cases.length; from += MAX_CASES_PER_PROGRESS) {
    const rows = cases.slice(from, from + MAX_CASES_PER_PROGRESS).map((summary) => ({
      runId,
      order: summary.order,
      caseId: storedCaseId(summary.id),
      hash: summary.hash,
      status: summary.status,
      startedAt: new Date(summary.startedAt),
      finishedAt: new Date(summary.finishedAt),
      summary,
      problem: problemKeyOf(summary),
    }));
    const added = await tx.insert(runCases).values(rows).onConflictDoNothing().returning({ summary: runCases.summary });
    const counted = (verdict: Verdict) =>
      added.filter(({ summary }) => summary.status === verdict && !summary.uncounted).length;
    await tx
      .update(runs)
      .set({
        recordedCases: sql`${runs.recordedCases} + ${added.length}`,
        passed: sql`${runs.passed} + ${counted("PASSED")}`,
        conditionallyPassed: sql`${runs.conditionallyPassed} + ${counted("CONDITIONALLY_PASSED")}`,
        failed: sql`${runs.failed} + ${counted("FAILED")}`,
      })
      .where(eq(runs.id, runId));
  }
  await amendCases(tx, runId, cases);
}

/** The only way that runs end: their results, their statistics and the news of them commit together. */
export async function closeRuns(
  tx: Sql,
  endings: readonly { id: string; problems: readonly Problem[] }[],
  status: RunStatus,
): Promise<void> {
  if (endings.length === 0) return;
  const ids = endings.map(({ id }) => id);
  const problems = endings.map((ending) => JSON.stringify(boundProblems(ending.problems)));
  const { number, passed, conditionallyPassed, failed, stopRequested, bigButtonId } = runs;
  const closed = await tx
    .update(runs)
    .set({
      state: "FINISHED",
      status,
      problems: sql`(${texts(problems)})[array_position(${texts(ids)}, ${runs.id}::text)]::json`,
      currentCase: null,
      pause: null,
      leaseExpiresAt: null,
      finishedAt: NOW,
    })
    .where(inArray(runs.id, ids))
    .returning({
      runId: runs.id,
      number,
      matrix: runs.matrixName,
      passed,
      conditionallyPassed,
      failed,
      stopRequested,
      bigButtonId,
    });
  await tx.execute(sql`select record_statistics(id::uuid) from unnest(${texts(ids)}) as id`);
  await tx.update(messageStreams).set({ closedAt: NOW }).where(inArray(messageStreams.runId, ids));
  await tx.insert(outbox).values(
    closed.map((run) => ({
      type: "run.finished" as const,
      subjectId: run.runId,
      payload: { format: 1 as const, ...run, status },
    })),
  );
}

export const closeRun = (tx: Sql, { id }: RunRow, status: RunStatus, problems: readonly Problem[]) =>
  closeRuns(tx, [{ id, problems }], status);
