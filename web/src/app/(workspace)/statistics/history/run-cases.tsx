import { useInfiniteQuery } from "@tanstack/react-query";
import type { HistoryRun } from "@tarpon/shared/contracts";
import { formatDuration, plural } from "@tarpon/shared/report";
import { ArrowLeft, FileText, GitCompareArrows, ListX, SearchX } from "lucide-react";
import { paths } from "@/shell/paths.ts";
import { useViewState } from "@/shell/view-state.ts";
import { ButtonLink } from "@/ui/button.tsx";
import { Notice } from "@/ui/notice.tsx";
import { Page } from "@/ui/page.tsx";
import { EmptyState } from "@/ui/states.tsx";
import { CasePanel } from "../cases/case-panel.tsx";
import { beside, caseColumns, itself } from "../cases/columns.tsx";
import { useOpenRow } from "../cases/selection.ts";
import { ExportButton } from "../export-button.tsx";
import { describeCounts, formatTime } from "../figures.ts";
import { isIncomplete } from "../marks.tsx";
import { historyQuery, runCasesQuery } from "../queries.ts";
import { PagedTable, Results, Summary } from "../results.tsx";
import { HistoryBadge } from "./columns.tsx";
import { RunTagEditor } from "./run-tag-editor.tsx";
import { useShowing } from "./showing.tsx";

const { name, verdict, reason, duration, review } = caseColumns(itself);
const COLUMNS = [name, verdict, reason, duration, review];

function BackToRuns() {
  const href = useViewState().hrefWith({ run: undefined, open: undefined });
  return (
    <ButtonLink href={href} icon={ArrowLeft}>
      All runs
    </ButtonLink>
  );
}

function factsOf(run: HistoryRun): string {
  const { number, ranAt, seconds, environment, runner, startedBy, services } = run;
  const place = [environment && `in ${environment}`, `on ${runner}`, `by ${startedBy}`];
  return [`Run #${number}`, formatTime(ranAt), seconds > 0 && formatDuration(seconds), ...place, services.join(", ")]
    .filter(Boolean)
    .join(" · ");
}

function Cases({ run }: { run: HistoryRun }) {
  const { order, choice } = useShowing("cases");
  const query = useInfiniteQuery(runCasesQuery(run.id, order));
  const open = useOpenRow(query.data?.items, itself);
  return (
    <Page
      title={run.matrix}
      context={
        <>
          <HistoryBadge run={run} />
          <RunTagEditor run={run} />
        </>
      }
      actions={
        <>
          <BackToRuns />
          <ButtonLink href={paths.report(run.id)} icon={FileText}>
            Report
          </ButtonLink>
          <ButtonLink href={paths.statistics("compare", { right: run.id })} icon={GitCompareArrows}>
            Compare
          </ButtonLink>
          <ExportButton of={{ view: "history", runId: run.id, order }} />
        </>
      }
      aside={open.row && <CasePanel of={open.row} onClose={open.close} />}
    >
      {isIncomplete(run) && (
        <div className="shrink-0 border-b p-2">
          <Notice tone={run.outcome === "broken" ? "bad" : "warn"}>
            This run is incomplete{run.notRun > 0 && `: ${plural(run.notRun, "case")} did not run`}. {run.reason}
          </Notice>
        </div>
      )}
      <Summary>
        {choice}
        <strong>{describeCounts(run)}</strong>
        <span title={factsOf(run)} className="min-w-0 flex-1 truncate text-right">
          {factsOf(run)}
        </span>
      </Summary>
      <Results query={query} what="the cases">
        {({ items }) =>
          items.length === 0 ? (
            <EmptyState icon={ListX} title={order === "failedOnly" ? "No case has a failed result" : "No case ran"} />
          ) : (
            <PagedTable
              label="Cases"
              what="cases"
              query={query}
              columns={beside(open.row, COLUMNS)}
              rows={items}
              {...open.table}
            />
          )
        }
      </Results>
    </Page>
  );
}

export function RunCases({ id }: { id: string }) {
  const query = useInfiniteQuery(historyQuery({ runId: id }));
  const run = query.data?.items[0];
  if (run) return <Cases run={run} />;
  return (
    <Page title="Run history" actions={<BackToRuns />}>
      <Results query={query} what="the run">
        {() => (
          <EmptyState icon={SearchX} title="No such run in the statistics">
            It has not finished, was removed from them, or belongs to another workspace.
          </EmptyState>
        )}
      </Results>
    </Page>
  );
}
