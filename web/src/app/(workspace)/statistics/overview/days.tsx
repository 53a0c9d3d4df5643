import { formatCount } from "@tarpon/shared/report";
import { useRouter } from "next/navigation";
import { type Column, Table } from "@/ui/table.tsx";
import { dayRunsHref } from "../addresses.ts";
import { dayColumn, useChartOrTable } from "../charts/chart-or-table.tsx";
import { DailyChart, type Day } from "../charts/daily-chart.tsx";
import { passRate } from "../figures.ts";
import type { Filter } from "../filters/use-filter.ts";
import { Card } from "./card.tsx";

const COUNTS = [
  ["Runs", "runs"],
  ["Incomplete runs", "brokenRuns"],
  ["Passed", "passed"],
  ["Conditional", "conditionallyPassed"],
  ["Failed", "failed"],
  ["Not run", "notRun"],
] as const;

export function Days({ days, filter }: { days: Day[]; filter: Filter }) {
  const router = useRouter();
  const { isTable, choice } = useChartOrTable();
  const columns: Column<Day>[] = [
    dayColumn(filter),
    ...COUNTS.map(([header, key]) => ({ header, align: "right" as const, cell: (day: Day) => formatCount(day[key]) })),
    { header: "Pass rate", align: "right", cell: passRate },
  ];
  return (
    <Card title="Cases by day" note="Choose a day to see its runs" action={choice}>
      {isTable ? (
        <div className="max-h-80 overflow-auto">
          <Table dense label="Cases by day" columns={columns} rows={days.toReversed()} keyOf={({ day }) => day} />
        </div>
      ) : (
        <div className="px-4 pt-1 pb-3">
          <DailyChart days={days} onOpen={(day) => router.push(dayRunsHref(day, filter))} />
        </div>
      )}
    </Card>
  );
}
