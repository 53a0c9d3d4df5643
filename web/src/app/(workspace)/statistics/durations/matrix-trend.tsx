import { useInfiniteQuery } from "@tanstack/react-query";
import type { CaseDuration, MatrixDuration } from "@tarpon/shared/contracts";
import { formatCount, formatDuration, plural } from "@tarpon/shared/report";
import { useRouter } from "next/navigation";
import { type Column, Table } from "@/ui/table.tsx";
import { dayRunsHref } from "../addresses.ts";
import { CaseName } from "../cases/cells.tsx";
import { dayColumn, useChartOrTable } from "../charts/chart-or-table.tsx";
import { DurationChart } from "../charts/duration-chart.tsx";
import type { Filter } from "../filters/use-filter.ts";
import { caseDurationsQuery } from "../queries.ts";
import { PagedTable, Results, Summary } from "../results.tsx";
import { TREND_COLUMNS, Trend } from "./trend-columns.tsx";

/** One matrix's durations by day, above the cases that account for them. */
export function MatrixTrend({ trend, filter }: { trend: MatrixDuration; filter: Filter }) {
  const { matrix, days, runs } = trend;
  const router = useRouter();
  const { isTable, choice } = useChartOrTable();
  const query = useInfiniteQuery(caseDurationsQuery({ ...filter.query, matrix }));
  const dayColumns: Column<MatrixDuration["days"][number]>[] = [
    dayColumn(filter),
    { header: "Runs", align: "right", cell: (day) => formatCount(day.runs) },
    { header: "Mean duration", align: "right", cell: ({ seconds }) => formatDuration(seconds) },
  ];
  const caseColumns: Column<CaseDuration>[] = [
    { header: "Case, most slowed first", cell: (row) => <CaseName of={row} matrix={matrix} /> },
    ...TREND_COLUMNS,
  ];
  return (
    <>
      <Summary>
        <strong>{formatDuration(trend.recentSeconds)} lately</strong>
        <Trend of={trend} />
        <span className="mr-auto">{plural(runs, "whole run")}</span>
        {choice}
      </Summary>
      <div className="h-48 shrink-0 overflow-auto border-b">
        {isTable ? (
          <Table dense label="Duration by day" columns={dayColumns} rows={days.toReversed()} keyOf={({ day }) => day} />
        ) : (
          <div className="px-4 pt-2">
            <DurationChart days={days} onOpen={(day) => router.push(dayRunsHref(day, filter))} />
          </div>
        )}
      </div>
      <Results query={query} what="the cases' durations">
        {({ items }) => (
          <PagedTable
            label="Durations of the cases"
            what="cases"
            query={query}
            columns={caseColumns}
            rows={items}
            keyOf={({ type, repeat, id }) => `${type} ${repeat} ${id}`}
          />
        )}
      </Results>
    </>
  );
}
