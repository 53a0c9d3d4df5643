import type { CaseRun } from "@tarpon/shared/contracts";
import { formatDuration } from "@tarpon/shared/report";
import type { Column } from "@/ui/table.tsx";
import { RunLink, VerdictBadge, When } from "../marks.tsx";
import { CaseName, Muted, ReviewNote } from "./cells.tsx";

/** A column that gives way to the side panel is a `detail`. */
export type CaseColumn<Row> = Column<Row> & { detail?: boolean };

export const beside = <Row,>(panel: unknown, columns: readonly CaseColumn<Row>[]) =>
  panel ? columns.filter(({ detail }) => !detail) : columns;

/** The columns that tables of cases share, for rows that each hold one. */
export function caseColumns<Row>(caseOf: (row: Row) => CaseRun) {
  const column = (look: Omit<CaseColumn<CaseRun>, "cell">, cell: Column<CaseRun>["cell"]): CaseColumn<Row> => ({
    ...look,
    cell: (row) => cell(caseOf(row)),
  });
  return {
    name: column({ header: "Case" }, (each) => <CaseName of={each} matrix={each.run.matrix} />),
    matrix: column({ header: "Matrix", width: "w-[15%]" }, ({ run }) => <span title={run.matrix}>{run.matrix}</span>),
    place: column({ header: "Matrix and environment", width: "w-48" }, ({ run }) => (
      <span title={`${run.matrix} ${run.environment ?? ""}`} className="flex gap-2">
        <span className="truncate">{run.matrix}</span>
        <span className="max-w-1/2 shrink-0 truncate text-muted">{run.environment}</span>
      </span>
    )),
    environment: column({ header: "Environment", width: "w-28", detail: true }, ({ run }) => run.environment),
    run: column({ header: "Run", width: "w-26" }, ({ run }) => <RunLink run={run} />),
    started: column({ header: "Started", width: "w-38" }, ({ startedAt }) => <When at={startedAt} />),
    verdict: column({ header: "Verdict", width: "w-32" }, ({ status }) => <VerdictBadge status={status} />),
    reason: column({ header: "Failure reason", detail: true }, ({ reason }) => <Muted>{reason}</Muted>),
    duration: column({ header: "Duration", width: "w-26", align: "right" }, ({ seconds }) => formatDuration(seconds)),
    review: column({ header: "Review", width: "w-40" }, ({ review, status }) =>
      !review && status === "FAILED" ? <Muted>Not reviewed</Muted> : <ReviewNote review={review} />,
    ),
  };
}

export const itself = (each: CaseRun) => each;
