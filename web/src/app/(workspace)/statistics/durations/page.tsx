"use client";

import { useInfiniteQuery } from "@tanstack/react-query";
import type { MatrixDuration } from "@tarpon/shared/contracts";
import { formatCount } from "@tarpon/shared/report";
import { Timer } from "lucide-react";
import { useViewState } from "@/shell/view-state.ts";
import { Link } from "@/ui/link.tsx";
import { Page } from "@/ui/page.tsx";
import { EmptyState } from "@/ui/states.tsx";
import { type Column, ROW_LINK } from "@/ui/table.tsx";
import { Sparkline } from "../charts/duration-chart.tsx";
import { ExportButton, ExportMenu } from "../export-button.tsx";
import { FilterBar } from "../filters/filter-bar.tsx";
import { localTimeZone } from "../filters/period.ts";
import { useFilter } from "../filters/use-filter.ts";
import { durationsQuery } from "../queries.ts";
import { PagedTable, Results, Summary } from "../results.tsx";
import { MatrixTrend } from "./matrix-trend.tsx";
import { TREND_COLUMNS } from "./trend-columns.tsx";

const columnsOf = (hrefOf: (matrix: string) => string): Column<MatrixDuration>[] => [
  {
    header: "Matrix",
    cell: ({ matrix }) => (
      <Link href={hrefOf(matrix)} title={matrix} className={ROW_LINK}>
        {matrix}
      </Link>
    ),
  },
  { header: "By day", width: "w-58", cell: ({ days }) => <Sparkline days={days} /> },
  { header: "Runs", width: "w-22", align: "right", cell: ({ runs }) => formatCount(runs) },
  ...TREND_COLUMNS,
];

export default function DurationsPage() {
  const view = useViewState();
  const filter = useFilter("30d", { charted: true });
  const { matrix } = filter.query;
  const query = useInfiniteQuery(durationsQuery({ ...filter.query, timeZone: localTimeZone() }));
  const byDay = { view: "durations", ...filter.query } as const;
  const exports = matrix ? (
    <ExportMenu of={{ "The matrix": byDay, "Its cases": { view: "caseDurations", ...filter.query, matrix } }} />
  ) : (
    <ExportButton of={byDay} />
  );
  return (
    <Page title="Durations" context={<FilterBar filter={filter} />} actions={exports}>
      <Results query={query} what="the durations">
        {({ items }) => {
          if (!items[0]) {
            return (
              <EmptyState icon={Timer} title="No whole run matches">
                Only a run of all of a matrix's cases is timed here, since a part of them would look quick.
              </EmptyState>
            );
          }
          if (matrix) return <MatrixTrend trend={items[0]} filter={filter} />;
          return (
            <>
              <Summary>The median of the period's first runs against that of its last. Most slowed first.</Summary>
              <PagedTable
                label="Durations"
                what="matrices"
                query={query}
                columns={columnsOf((name) => view.hrefWith({ matrix: name, search: undefined }))}
                rows={items}
                keyOf={(row) => row.matrix}
              />
            </>
          );
        }}
      </Results>
    </Page>
  );
}
