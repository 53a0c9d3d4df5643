import { useQuery } from "@tanstack/react-query";
import type { Run } from "@tarpon/shared/contracts";
import { type CaseSummary, caseName, formatCount, formatDuration, plural, type Verdict } from "@tarpon/shared/report";
import { liveCasesQuery } from "@/api/queries.ts";
import { CaseBar, casesDone, describeCases, RunDuration } from "@/features/run-status.tsx";
import { Badge } from "@/ui/badge.tsx";
import type { Tone } from "@/ui/tones.ts";

const LATEST_CASES = 50;

const VERDICTS: Record<Verdict, { tone: Tone; label: string }> = {
  PASSED: { tone: "good", label: "Passed" },
  CONDITIONALLY_PASSED: { tone: "warn", label: "Known bug" },
  FAILED: { tone: "bad", label: "Failed" },
};

const ROW = "grid grid-cols-[6.5rem_minmax(0,1fr)_auto] items-start gap-3 px-4 py-2.5";

function headline(run: Run): string {
  if (run.state === "QUEUED") return "Waiting for a runner";
  if (!run.currentCase && casesDone(run) === 0) return "Starting the services";
  return `${formatCount(casesDone(run))} of ${plural(run.plannedCases, "case")} done`;
}

/** A run that has not finished: how far it is, and its latest cases, newest first. */
export function LiveProgress({ run }: { run: Run }) {
  const { data: cases = [] } = useQuery(liveCasesQuery(run.id, Math.max(0, casesDone(run) - LATEST_CASES)));
  const { currentCase } = run;

  return (
    <div className="mx-auto flex w-full max-w-4xl flex-col gap-5 px-5 py-8">
      <div className="flex flex-col gap-2">
        <div className="flex items-baseline gap-4">
          <h2 className="font-semibold text-base">{headline(run)}</h2>
          <span className="flex-1 text-muted">{describeCases(run)}</span>
          <span className="text-muted tabular-nums">
            <RunDuration run={run} />
          </span>
        </div>
        <CaseBar run={run} />
      </div>
      <ol aria-label="Latest cases" className="divide-y rounded-lg border empty:hidden">
        {currentCase && !cases.some(({ order }) => order === currentCase.order) && (
          <li className={ROW}>
            <span>
              <Badge tone="info" busy>
                Running
              </Badge>
            </span>
            <CaseTitle name={currentCase.id} description={currentCase.description} />
          </li>
        )}
        {cases
          .slice(-LATEST_CASES)
          .reverse()
          .map((finished) => (
            <FinishedCase key={finished.order} summary={finished} />
          ))}
      </ol>
    </div>
  );
}

function CaseTitle({ name, description }: { name: string; description: string }) {
  return (
    <p className="truncate">
      <span className="mr-3 font-medium">{name}</span>
      <span className="text-muted">{description}</span>
    </p>
  );
}

function FinishedCase({ summary }: { summary: CaseSummary }) {
  const { tone, label } = VERDICTS[summary.status];
  return (
    <li className={ROW}>
      <span>
        <Badge tone={tone}>{label}</Badge>
      </span>
      <div>
        <CaseTitle name={caseName(summary)} description={summary.description} />
        {summary.failure && <p className="wrap-anywhere line-clamp-3 text-bad">{summary.failure.reason}</p>}
      </div>
      <span className="text-muted tabular-nums">{formatDuration(summary.seconds)}</span>
    </li>
  );
}
