import { useViewState } from "@/shell/view-state.ts";
import { Link } from "@/ui/link.tsx";
import { Segmented } from "@/ui/segmented.tsx";
import { type Column, ROW_LINK } from "@/ui/table.tsx";
import { dayRunsHref } from "../addresses.ts";
import { formatDay } from "../figures.ts";
import type { Filter } from "../filters/use-filter.ts";

const FORMS = [
  { value: "chart", label: "Chart" },
  { value: "table", label: "Table" },
] as const;

export function useChartOrTable() {
  const view = useViewState();
  const form = view.oneOf("as", ["chart", "table"]);
  return {
    isTable: form === "table",
    choice: <Segmented label="Show as" value={form} choices={FORMS} onChange={(as) => view.replace({ as })} />,
  };
}

/** The first column of a daily chart's table. It leads where a click on the chart does. */
export const dayColumn = (filter: Filter): Column<{ day: string }> => ({
  header: "Day",
  width: "w-44",
  cell: ({ day }) => (
    <Link href={dayRunsHref(day, filter)} className={ROW_LINK}>
      {formatDay(day)}
    </Link>
  ),
});
