import type { CaseDuration } from "@tarpon/shared/contracts";
import { formatDuration } from "@tarpon/shared/report";
import { MoveRight, TrendingDown, TrendingUp } from "lucide-react";
import type { Column } from "@/ui/table.tsx";
import { trendOf } from "../figures.ts";

type Ends = Pick<CaseDuration, "earlierSeconds" | "recentSeconds">;

const WAYS = {
  slower: { icon: TrendingUp, text: "font-medium text-bad" },
  faster: { icon: TrendingDown, text: "font-medium text-good" },
  steady: { icon: MoveRight, text: "text-muted" },
};

export function Trend({ of: { earlierSeconds, recentSeconds } }: { of: Ends }) {
  if (earlierSeconds === null) return <span className="text-muted">One run</span>;
  const { way, label } = trendOf(earlierSeconds, recentSeconds);
  const { icon: Icon, text } = WAYS[way];
  return (
    <span className={`flex items-center gap-1.5 ${text}`}>
      <Icon className="size-3.5" />
      {label}
    </span>
  );
}

export const TREND_COLUMNS: Column<Ends>[] = [
  {
    header: "First runs",
    width: "w-30",
    align: "right",
    cell: ({ earlierSeconds }) => earlierSeconds !== null && formatDuration(earlierSeconds),
  },
  { header: "Last runs", width: "w-30", align: "right", cell: ({ recentSeconds }) => formatDuration(recentSeconds) },
  { header: "Trend", width: "w-40", cell: (row) => <Trend of={row} /> },
];
