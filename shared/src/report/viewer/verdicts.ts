import type { RunStatus, RunSummary, Verdict } from "../model.ts";

export type Status = Verdict | "NA" | "UNFINISHED";

export const STATUS_LABELS: Record<Status, string> = {
  PASSED: "Passed",
  CONDITIONALLY_PASSED: "Conditionally passed",
  FAILED: "Failed",
  NA: "Skipped",
  UNFINISHED: "Unfinished",
};

const UNFINISHED_LABELS: Record<Exclude<RunStatus, "EXECUTED">, string> = {
  NONE: "Not finished",
  INIT_FAILED: "Could not run",
  RUN_FAILED: "Could not run",
  INTERRUPTED: "Interrupted",
  NOT_STARTED: "Not started",
  CANCELED: "Canceled",
};

/** Green only for a run that reached its end with a case passed and none otherwise. */
export function verdictOfRun(run: RunSummary): { status: Status; label: string } {
  if (run.status !== "EXECUTED") return { status: "UNFINISHED", label: UNFINISHED_LABELS[run.status] };
  const counts = [
    ["FAILED", run.failed],
    ["CONDITIONALLY_PASSED", run.conditionallyPassed],
    ["PASSED", run.passed],
  ] as const;
  for (const [status, count] of counts) {
    const listed = run.cases.some((testCase) => testCase.status === status && !testCase.uncounted);
    if (count > 0 || listed) return { status, label: STATUS_LABELS[status] };
  }
  return { status: "NA", label: "No case ran" };
}
