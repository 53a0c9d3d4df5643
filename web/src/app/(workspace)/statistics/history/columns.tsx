import type { HistoryRun } from "@tarpon/shared/contracts";
import { formatDuration, outcomeOfRun } from "@tarpon/shared/report";
import { Badge } from "@/ui/badge.tsx";
import { Link } from "@/ui/link.tsx";
import { type Column, ROW_LINK } from "@/ui/table.tsx";
import { Muted } from "../cases/cells.tsx";
import { CountsBar, When } from "../marks.tsx";

export function HistoryBadge({ run }: { run: HistoryRun }) {
  const { tone, label } = outcomeOfRun({ ...run, stopRequested: run.outcome === "stopped" });
  return <Badge tone={tone}>{label}</Badge>;
}

export const runColumns = (hrefOf: (run: HistoryRun) => string): Column<HistoryRun>[] => [
  { header: "Run", width: "w-22", cell: ({ number }) => <span className="text-muted">#{number}</span> },
  {
    header: "Matrix",
    width: "w-[15%]",
    cell: (run) => (
      <Link href={hrefOf(run)} title={run.matrix} className={ROW_LINK}>
        {run.matrix}
      </Link>
    ),
  },
  { header: "Result", width: "w-40", cell: (run) => <HistoryBadge run={run} /> },
  { header: "Cases", cell: (run) => <CountsBar counts={run} note={run.reason} /> },
  { header: "Environment", width: "w-26", cell: ({ environment }) => environment },
  { header: "Tags", width: "w-[12%]", cell: ({ tags }) => <Muted>{tags.join(", ")}</Muted> },
  { header: "Duration", width: "w-26", align: "right", cell: ({ seconds }) => seconds > 0 && formatDuration(seconds) },
  { header: "Started", width: "w-38", align: "right", cell: ({ ranAt }) => <When at={ranAt} /> },
];
