import type { RunStatus, RunSummary } from "./model.ts";

export interface RunOutcome {
  tone: "good" | "warn" | "bad" | "idle";
  label: string;
}

type Ending = Pick<RunSummary, "status" | "passed" | "conditionallyPassed" | "failed"> & { stopRequested?: boolean };

const UNFINISHED: Record<Exclude<RunStatus, "EXECUTED">, RunOutcome> = {
  NONE: { tone: "bad", label: "No result" },
  INIT_FAILED: { tone: "bad", label: "Could not run" },
  RUN_FAILED: { tone: "bad", label: "Could not run" },
  NOT_STARTED: { tone: "bad", label: "Could not run" },
  INTERRUPTED: { tone: "bad", label: "Interrupted" },
  CANCELED: { tone: "idle", label: "Stopped" },
};

/** Red could not run, yellow has failed cases, and green is only for a run that reached its end and passed some. */
export function outcomeOfRun(run: Ending): RunOutcome {
  if (run.status === "INTERRUPTED" && run.stopRequested) return UNFINISHED.CANCELED;
  if (run.status !== "EXECUTED") return UNFINISHED[run.status];
  if (run.failed > 0) return { tone: "warn", label: "Failed cases" };
  // Not yellow, or a known bug would hide the day on which something new fails.
  if (run.conditionallyPassed > 0) return { tone: "good", label: "Conditional pass" };
  return run.passed > 0 ? { tone: "good", label: "Passed" } : { tone: "idle", label: "No cases" };
}
