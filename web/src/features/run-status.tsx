import type { Run } from "@tarpon/shared/contracts";
import { formatCount, formatDuration, secondsBetween, type Verdict } from "@tarpon/shared/report";
import clsx from "clsx";
import { Badge } from "@/ui/badge.tsx";
import { useNow } from "@/ui/time.tsx";
import type { Tone } from "@/ui/tones.ts";
import { outcomeOf, type RunFacts } from "./run-outcome.ts";

export function RunBadge({ run }: { run: RunFacts }) {
  const { tone, label } = outcomeOf(run);
  return (
    <Badge tone={tone} busy={run.state === "RUNNING" && !run.pause}>
      {label}
    </Badge>
  );
}

export const VERDICT_LOOKS: Record<Verdict, { tone: Tone; label: string }> = {
  PASSED: { tone: "good", label: "Passed" },
  CONDITIONALLY_PASSED: { tone: "warn", label: "Conditional" },
  FAILED: { tone: "bad", label: "Failed" },
};

const COUNTERS = [
  { key: "passed", words: "passed", fill: "bg-good" },
  { key: "conditionallyPassed", words: "conditional", fill: "bg-warn-fill" },
  { key: "failed", words: "failed", fill: "bg-bad" },
] as const;

type CaseFacts = Pick<Run, "passed" | "conditionallyPassed" | "failed" | "plannedCases">;

export const casesDone = (run: CaseFacts) => run.passed + run.conditionallyPassed + run.failed;

export function describeCases(run: CaseFacts & { state: string; status: string | null }): string {
  // The worst first, as a narrow column cuts off the end.
  const counts = COUNTERS.toReversed()
    .filter(({ key }) => run[key] > 0)
    .map(({ key, words }) => `${formatCount(run[key])} ${words}`);
  const left = run.plannedCases - casesDone(run);
  if (left > 0 && run.status !== "EXECUTED") {
    counts.push(`${formatCount(left)} ${run.state === "FINISHED" ? "not run" : "to go"}`);
  }
  return counts.join(", ");
}

/** The cases by verdict, out of those planned. */
export function CaseBar({ run, className }: { run: CaseFacts; className?: string }) {
  const total = Math.max(run.plannedCases, casesDone(run));
  return (
    <span aria-hidden className={clsx("flex h-1.5 shrink-0 gap-px overflow-hidden rounded-full bg-line", className)}>
      {COUNTERS.filter(({ key }) => run[key] > 0).map(({ key, fill }) => (
        <span key={key} className={clsx("min-w-1", fill)} style={{ width: `${(100 * run[key]) / total}%` }} />
      ))}
    </span>
  );
}

export function RunDuration({ run: { startedAt, finishedAt } }: { run: Pick<Run, "startedAt" | "finishedAt"> }) {
  if (!startedAt) return null;
  if (finishedAt === startedAt) return "0 s";
  return finishedAt ? formatDuration(secondsBetween({ startedAt, finishedAt })) : <Elapsed since={startedAt} />;
}

function Elapsed({ since }: { since: string }) {
  const seconds = Math.max(0, Math.floor((useNow(1000) - Date.parse(since)) / 1000));
  return seconds < 60 ? `${seconds} s` : formatDuration(seconds);
}
