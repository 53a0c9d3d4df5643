import type { BigButton, BigButtonExecutor, BigButtonList, BigButtonScript } from "@tarpon/shared/contracts";
import { formatCount, outcomeOfRun } from "@tarpon/shared/report";
import type { Tone } from "@/ui/tones.ts";

// The server judges. Only its word "passed" is ever green here: that something has finished is not.

export interface Look {
  tone: Tone;
  label: string;
  busy?: boolean;
}

const working = (label: string): Look => ({ tone: "info", label, busy: true });
const bad = (label: string): Look => ({ tone: "bad", label });
const idle = (label: string): Look => ({ tone: "idle", label });
const PAUSED: Look = { tone: "info", label: "Paused" };

function passOf({ outcome }: Pick<BigButton, "outcome">): Look | undefined {
  if (outcome === "PASSED") return { tone: "good", label: "Passed" };
  return outcome === "CONDITIONALLY_PASSED" ? { tone: "good", label: "Conditional pass" } : undefined;
}

const UNFINISHED = {
  QUEUED: idle("Queued"),
  PREPARING: working("Preparing"),
  RUNNING: working("Running"),
  PAUSED,
  STOPPING: working("Stopping"),
};

export function lookOfBigButton(run: Pick<BigButton, "state" | "outcome" | "interrupted">): Look {
  if (run.state !== "FINISHED") return UNFINISHED[run.state];
  return passOf(run) ?? bad(run.interrupted ? "Interrupted" : "Failed");
}

export function lookOfList(list: Pick<BigButtonList, "state" | "outcome">): Look {
  if (list.state === "REJECTED") return bad("Rejected");
  if (list.state === "NOT_RUN") return bad("Not run");
  if (list.state === "FINISHED" || list.outcome) return passOf(list) ?? bad("Failed");
  return list.state === "RUNNING" ? working("Running") : idle("Queued");
}

type ScriptFacts = Pick<BigButtonScript, "state" | "status" | "outcome" | "passed" | "conditionallyPassed" | "failed">;

const NEVER_RAN = { SKIPPED: "Skipped", REJECTED: "Rejected", CONNECTION_FAILED: "Runner lost" };

export function lookOfScript(script: ScriptFacts): Look {
  const { state, status, outcome } = script;
  if (!outcome) return state === "RUNNING" ? working("Running") : idle("Waiting");
  if (outcome !== "FAILED") return passOf(script) ?? bad("Failed");
  if (status === null) return idle("Not reached");
  if (status === "SKIPPED" || status === "REJECTED" || status === "CONNECTION_FAILED") return bad(NEVER_RAN[status]);
  const { tone, label } = outcomeOfRun({ ...script, status });
  return tone === "warn" ? { tone, label } : bad(tone === "good" ? "Failed" : label);
}

export const EXECUTOR_LOOKS: Record<BigButtonExecutor["state"], Look> = {
  INACTIVE: idle("Inactive"),
  CONNECTING: working("Connecting"),
  PREPARING: working("Preparing"),
  WAITING: idle("Waiting"),
  EXECUTING: working("Running"),
  PAUSED,
  CLEANING: working("Tidying up"),
  FINISHED: idle("Released"),
  ERROR: bad("Error"),
};

export type ScriptCounts = BigButton["scripts"];

/** The worst first, as a narrow column cuts off the end. */
export function describeScripts({ total, passed, failed }: ScriptCounts, hasEnded: boolean): string {
  const left = total - passed - failed;
  const parts: [number, string][] = [
    [failed, "failed"],
    [hasEnded ? left : 0, "not run"],
    [passed, "passed"],
    [hasEnded ? 0 : left, "to go"],
  ];
  return parts.flatMap(([count, words]) => (count > 0 ? `${formatCount(count)} ${words}` : [])).join(", ");
}
