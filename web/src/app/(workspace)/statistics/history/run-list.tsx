import { useInfiniteQuery } from "@tanstack/react-query";
import { formatCount, formatDuration, plural } from "@tarpon/shared/report";
import { useViewState } from "@/shell/view-state.ts";
import { Badge } from "@/ui/badge.tsx";
import { Page } from "@/ui/page.tsx";
import { ExportMenu } from "../export-button.tsx";
import { describeCounts } from "../figures.ts";
import { FilterBar } from "../filters/filter-bar.tsx";
import { useFilter } from "../filters/use-filter.ts";
import { NoRuns } from "../no-runs.tsx";
import { historyQuery } from "../queries.ts";
import { PagedTable, Results, Summary } from "../results.tsx";
import { runColumns } from "./columns.tsx";
import { useShowing } from "./showing.tsx";

export function RunList() {
  const view = useViewState();
  const filter = useFilter("7d");
  const { order, brokenOnly, choice } = useShowing("runs");
  const request = { ...filter.query, order, brokenOnly };
  const query = useInfiniteQuery(historyQuery(request));
  const totals = query.data?.totals;
  const exports = {
    "Runs and their cases": { view: "history", ...request },
    "Runs only": { view: "history", ...request, withCases: false },
    "Aggregated report of the period": { view: "aggregated", ...filter.query },
    "JUnit XML of the period": { view: "junit", ...filter.query },
  } as const;
  return (
    <Page title="Run history" context={<FilterBar filter={filter} />} actions={<ExportMenu of={exports} />}>
      <Summary>
        {choice}
        {totals && totals.runs > 0 && (
          <>
            <strong>{plural(totals.runs, "run")}</strong>
            {totals.brokenRuns > 0 && <Badge tone="bad">{formatCount(totals.brokenRuns)} incomplete</Badge>}
            <span>{describeCounts(totals)}</span>
            <span className="ml-auto">{formatDuration(totals.seconds)} in all</span>
          </>
        )}
      </Summary>
      <Results query={query} what="the runs">
        {({ items }) =>
          items.length === 0 ? (
            <NoRuns />
          ) : (
            <PagedTable
              label="Runs"
              what="runs"
              query={query}
              columns={runColumns(({ id }) => view.hrefWith({ run: id }))}
              rows={items}
              keyOf={({ id }) => id}
            />
          )
        }
      </Results>
    </Page>
  );
}
