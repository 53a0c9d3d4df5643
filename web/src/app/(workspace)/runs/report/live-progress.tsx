import { useQuery } from "@tanstack/react-query";
import type { Run } from "@tarpon/shared/contracts";
import { type CaseSummary, caseName, formatCount, formatDuration, plural } from "@tarpon/shared/report";
import { CaseBar, casesDone, describeCases, RunBadge, RunDuration, VERDICT_LOOKS } from "@/features/run-status.tsx";
import { paths } from "@/shell/paths.ts";
import { Badge } from "@/ui/badge.tsx";
import { Link } from "@/ui/link.tsx";
import { Notice } from "@/ui/notice.tsx";
import { Title } from "@/ui/page.tsx";
import { liveCasesQuery } from "../queries.ts";
import { RunControls, useWhyWaiting } from "../run-controls.tsx";
import { RunHeading, RunStrip } from "./run-page.tsx";

const LATEST_CASES = 50;

const ROW = "grid grid-cols-[6.5rem_minmax(0,1fr)_auto] items-start gap-3 px-4 py-2.5";

function headline(run: Run): string {
  if (run.state === "QUEUED") return "In the queue";
  if (!run.currentCase && !run.pause && casesDone(run) === 0) return "Starting the services";
  return `${formatCount(casesDone(run))} of ${plural(run.plannedCases, "case")} done`;
}

/** A run that has not finished. `staleBecause` is why it could not be refreshed. */
export function LiveRun({ run, staleBecause }: { run: Run; staleBecause: Error | null }) {
  return (
    <>
      <Title>{run.matrix.name}</Title>
      <RunStrip run={run} />
      <RunHeading run={run}>
        <RunControls run={run} />
      </RunHeading>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <section aria-label="Progress" tabIndex={0} className="min-h-0 flex-1 overflow-y-auto -outline-offset-2">
        {staleBecause && <Notice tone="warn">This page may be out of date. {staleBecause.message}</Notice>}
        <LiveProgress run={run} />
      </section>
    </>
  );
}

function Advice({ run: { pause, pendingCommand, matrix, environment } }: { run: Run }) {
  if (pause?.cause === "question") return "The matrix asks this. Continue answers yes, and Stop ends the run.";
  if (pause?.cause === "services") {
    return (
      <>
        The run goes on by itself once they are up, or without them if you continue.{" "}
        {environment?.id && (
          <Link className="link" href={paths.environments(environment.id)}>
            Open {environment.name}
          </Link>
        )}
      </>
    );
  }
  if (!pause)
    return `It starts${pendingCommand === "pause" ? ", paused," : ""} once its runner is up and no earlier run holds its services.`;
  return (
    <>
      Step runs one row, and Continue the rest.{" "}
      {pause.row && matrix.id && matrix.version && (
        <Link className="link" href={paths.editor(matrix.id, { version: matrix.version, row: pause.row })}>
          Show the row
        </Link>
      )}
    </>
  );
}

/** How far a run is, why it waits, and its latest cases, newest first. */
function LiveProgress({ run }: { run: Run }) {
  const { data: cases = [] } = useQuery(liveCasesQuery(run.id, Math.max(0, casesDone(run) - LATEST_CASES)));
  const { currentCase } = run;
  const waiting = useWhyWaiting(run);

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
      {waiting && (
        <Notice tone="info">
          <p className="whitespace-pre-wrap font-semibold">{waiting}</p>
          <p>
            <Advice run={run} />
          </p>
        </Notice>
      )}
      <ol aria-label="Latest cases" className="divide-y rounded-lg border empty:hidden">
        {currentCase && !cases.some(({ order }) => order === currentCase.order) && (
          <li className={ROW}>
            <span>
              <RunBadge run={run} />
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
  const { tone, label } = VERDICT_LOOKS[summary.status];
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
