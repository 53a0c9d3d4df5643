import type { Run } from "@tarpon/shared/contracts";
import type { RunStatus } from "@tarpon/shared/report";
import type { Tone } from "@/ui/tones.ts";

type RunFacts = Pick<Run, "state" | "status" | "stopRequested" | "passed" | "conditionallyPassed" | "failed">;

const UNFINISHED: Record<Exclude<RunStatus, "EXECUTED">, { tone: Tone; label: string }> = {
  NONE: { tone: "bad", label: "No result" },
  INIT_FAILED: { tone: "bad", label: "Could not run" },
  RUN_FAILED: { tone: "bad", label: "Could not run" },
  NOT_STARTED: { tone: "bad", label: "Could not run" },
  INTERRUPTED: { tone: "bad", label: "Interrupted" },
  CANCELED: { tone: "idle", label: "Stopped" },
};

/** Red could not run, yellow has failed cases, and green is only for a run that reached its end and passed some. */
export function outcomeOf(run: RunFacts): { tone: Tone; label: string } {
  if (run.state === "QUEUED") return { tone: "idle", label: "Queued" };
  if (run.state === "RUNNING") return { tone: "info", label: run.stopRequested ? "Stopping" : "Running" };
  if (run.status !== "EXECUTED") return UNFINISHED[run.status];
  if (run.failed > 0) return { tone: "warn", label: "Failed cases" };
  if (run.passed + run.conditionallyPassed === 0) return { tone: "idle", label: "No cases" };
  return { tone: "good", label: "Passed" };
}
