import type { Run } from "@tarpon/shared/contracts";
import type { RunStatus } from "@tarpon/shared/report";
import type { Tone } from "@/ui/tones.ts";

export type RunFacts = Pick<Run, "state" | "status" | "stopRequested" | "passed" | "conditionallyPassed" | "failed"> &
  Partial<Pick<Run, "pause" | "pendingCommand">>;

const PAUSES = { requested: "Paused", question: "Asking", services: "Held" };

const UNFINISHED: Record<Exclude<RunStatus, "EXECUTED">, { tone: Tone; label: string }> = {
  NONE: { tone: "bad", label: "No result" },
  INIT_FAILED: { tone: "bad", label: "Could not run" },
  RUN_FAILED: { tone: "bad", label: "Could not run" },
  NOT_STARTED: { tone: "bad", label: "Could not run" },
  INTERRUPTED: { tone: "bad", label: "Interrupted" },
  CANCELED: { tone: "idle", label: "Stopped" },
};

function activityOf({ stopRequested, pause, pendingCommand }: RunFacts): string {
  if (stopRequested) return "Stopping";
  if (pause) return PAUSES[pause.cause];
  return pendingCommand === "pause" ? "Pausing" : "Running";
}

/** Red could not run, yellow has failed cases, and green is only for a run that reached its end and passed some. */
export function outcomeOf(run: RunFacts): { tone: Tone; label: string } {
  if (run.state === "QUEUED") return { tone: "idle", label: "Queued" };
  if (run.state === "RUNNING") return { tone: "info", label: activityOf(run) };
  if (run.status === "INTERRUPTED" && run.stopRequested) return UNFINISHED.CANCELED;
  if (run.status !== "EXECUTED") return UNFINISHED[run.status];
  if (run.failed > 0) return { tone: "warn", label: "Failed cases" };
  if (run.passed + run.conditionallyPassed === 0) return { tone: "idle", label: "No cases" };
  return { tone: "good", label: "Passed" };
}
