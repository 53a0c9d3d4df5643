import type { Coverage } from "@tarpon/shared/contracts";
import { formatLatency, type LatencyLine, latencyLines } from "@tarpon/shared/coverage/view";
import { formatCount } from "@tarpon/shared/report";
import { Timer } from "lucide-react";
import { Badge } from "@/ui/badge.tsx";
import { EmptyState } from "@/ui/states.tsx";
import { type Column, LongTable } from "@/ui/table.tsx";
import { Summary } from "../results.tsx";

function Reply({ line: { reply, isMissed, micros } }: { line: LatencyLine }) {
  if (isMissed) return <Badge tone="warn">{reply}</Badge>;
  return (
    <span title={reply} className={micros.length === 0 ? "text-muted" : undefined}>
      {reply}
    </span>
  );
}

const FIGURES: Column<LatencyLine>[] = [
  { header: "Reply", cell: (line) => <Reply line={line} /> },
  { header: "Count", width: "w-22", align: "right", cell: ({ count }) => formatCount(count) },
  ...["Min", "p50", "p90", "p99", "p99.9", "Max"].map(
    (header, index): Column<LatencyLine> => ({
      header,
      width: header === "Max" ? "w-23" : "w-21",
      align: "right",
      cell: ({ micros: { [index]: figure } }) => figure !== undefined && formatLatency(figure),
    }),
  ),
];

export function LatencyTable({ coverage }: { coverage: Coverage }) {
  const lines = latencyLines(coverage);
  if (lines.length === 0) {
    return (
      <EmptyState icon={Timer} title="No client sent a request">
        Latency is the time from a client's request to the first reply that bears its id.
      </EmptyState>
    );
  }
  const hasSeveral = coverage.dictionaries.length > 1;
  const request: Column<LatencyLine> = {
    header: "Request",
    width: "w-[21%]",
    cell: ({ request, dictionary }) => (
      <span title={`${request} of ${dictionary}`} className="font-medium">
        {request} {hasSeveral && <span className="font-normal text-muted text-xs">{dictionary}</span>}
      </span>
    ),
  };
  return (
    <>
      <Summary>
        From a client's request to the first reply that bears its id, by the runner's clock. Percentiles are rounded up,
        by less than 1%.
      </Summary>
      <LongTable
        label="Latency"
        columns={[request, ...FIGURES]}
        rows={lines}
        keyOf={({ dictionary, request, reply }) => `${dictionary}\n${request}\n${reply}`}
      />
    </>
  );
}
