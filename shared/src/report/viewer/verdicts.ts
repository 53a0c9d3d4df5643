import type { RunStatus, RunSummary, Verdict } from "../model.ts";
import { formatCount, plural, RUN_STATUS_SENTENCES } from "../wording.ts";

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

/** `1 of 4 cases failed` */
export function headlineOfRun(run: RunSummary): string {
  const { status, label } = verdictOfRun(run);
  if (status === "UNFINISHED") return RUN_STATUS_SENTENCES[run.status];
  if (status === "NA") return label;
  const counted = run.cases.filter(({ uncounted }) => !uncounted);
  const failed = Math.max(run.failed, counted.filter((testCase) => testCase.status === "FAILED").length);
  const total = plural(run.passed + run.conditionallyPassed + failed, "case");
  if (status === "FAILED") return `${formatCount(failed)} of ${total} failed`;
  return status === "PASSED"
    ? `${total} passed`
    : `${total} passed, ${formatCount(run.conditionallyPassed)} conditionally`;
}
