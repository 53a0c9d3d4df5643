import { boundProblems, MAX_CASES_PER_PROGRESS } from "@tarpon/shared/contracts";
import type { Problem } from "@tarpon/shared/problems";
import type { CaseSummary, RunStatus, Verdict } from "@tarpon/shared/report";
import { eq, sql } from "drizzle-orm";
import { NOW, only, type Sql } from "../db/database.ts";
import { messageStreams, outbox, runCases, runs } from "../db/schema/index.ts";
import type { RunRow } from "./runs.ts";

export const storedCaseId = (id: string) => id.replaceAll("\0", "\uFFFD");

// Both functions below expect the run's row to be locked.

/** A case that is already recorded is passed over, so a request may be repeated. */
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
}

/** The only way that a run ends: its result, its statistics and the news of it commit together. */
export async function closeRun(
  tx: Sql,
  { id }: RunRow,
  status: RunStatus,
  problems: readonly Problem[],
): Promise<void> {
  const closed = await tx
    .update(runs)
    .set({
      state: "FINISHED",
      status,
      problems: boundProblems(problems),
      currentCase: null,
      pause: null,
      leaseExpiresAt: null,
      finishedAt: NOW,
    })
    .where(eq(runs.id, id))
    .returning();
  await tx.execute(sql`select record_statistics(${id})`);
  await tx.update(messageStreams).set({ closedAt: NOW }).where(eq(messageStreams.runId, id));
  const { number, matrixName: matrix, passed, conditionallyPassed, failed, stopRequested, bigButtonId } = only(closed);
  const counts = { passed, conditionallyPassed, failed };
  const payload = { format: 1, runId: id, number, matrix, status, ...counts, stopRequested, bigButtonId } as const;
  await tx.insert(outbox).values({ type: "run.finished", subjectId: id, payload });
}
