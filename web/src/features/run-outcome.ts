import type { Run } from "@tarpon/shared/contracts";
import { outcomeOfRun } from "@tarpon/shared/report";
import type { Tone } from "@/ui/tones.ts";

export type RunFacts = Pick<Run, "state" | "status" | "stopRequested" | "passed" | "conditionallyPassed" | "failed"> &
  Partial<Pick<Run, "pause" | "pendingCommand">>;

const PAUSES = { requested: "Paused", question: "Asking", services: "Held" };

function activityOf({ stopRequested, pause, pendingCommand }: RunFacts): string {
  if (stopRequested) return "Stopping";
  if (pause) return PAUSES[pause.cause];
  return pendingCommand === "pause" ? "Pausing" : "Running";
}

export function outcomeOf(run: RunFacts): { tone: Tone; label: string } {
  if (run.state === "QUEUED") return { tone: "idle", label: "Queued" };
  if (run.state === "RUNNING") return { tone: "info", label: activityOf(run) };
  return outcomeOfRun(run);
}
