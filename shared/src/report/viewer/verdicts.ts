import type { RunSummary, Verdict } from "../model.ts";
import { outcomeOfRun, type RunOutcome } from "../outcome.ts";
import { formatCount, plural, RUN_STATUS_SENTENCES } from "../wording.ts";

export type Status = Verdict | "NA" | "UNFINISHED";

export const STATUS_LABELS: Record<Status, string> = {
  PASSED: "Passed",
  CONDITIONALLY_PASSED: "Conditionally passed",
  FAILED: "Failed",
  NA: "Skipped",
  UNFINISHED: "Unfinished",
};

/** A run's colours are not a case's: it is yellow for failed cases, and red only if it could not run. */
const LOOK_OF_TONE: Record<RunOutcome["tone"], Status> = {
  good: "PASSED",
  warn: "CONDITIONALLY_PASSED",
  bad: "UNFINISHED",
  idle: "NA",
};

/** The counts, raised to what the listed cases show, should the two ever disagree. */
function countsOf(run: RunSummary) {
  const count = (told: number, verdict: Verdict) =>
    Math.max(told, run.cases.filter(({ status, uncounted }) => status === verdict && !uncounted).length);
  return {
    passed: count(run.passed, "PASSED"),
    conditionallyPassed: count(run.conditionallyPassed, "CONDITIONALLY_PASSED"),
    failed: count(run.failed, "FAILED"),
  };
}

/** The badge that the portal's lists give the run. `status` names the colour and the icon. */
export function verdictOfRun(run: RunSummary, stopRequested?: boolean): { status: Status; label: string } {
  const { tone, label } = outcomeOfRun({ status: run.status, ...countsOf(run), stopRequested });
  return { status: LOOK_OF_TONE[tone], label };
}

/** `1 of 4 cases failed` */
export function headlineOfRun(run: RunSummary, stopRequested?: boolean): string {
  if (run.status !== "EXECUTED") {
    const isStopped = verdictOfRun(run, stopRequested).status === "NA";
    return isStopped ? "The run was stopped" : RUN_STATUS_SENTENCES[run.status];
  }
  const { passed, conditionallyPassed, failed } = countsOf(run);
  const total = plural(passed + conditionallyPassed + failed, "case");
  if (failed > 0) return `${formatCount(failed)} of ${total} failed`;
  if (conditionallyPassed > 0) return `${total} passed, ${formatCount(conditionallyPassed)} conditionally`;
  return passed > 0 ? `${total} passed` : "No case ran";
}
