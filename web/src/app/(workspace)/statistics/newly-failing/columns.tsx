import type { NewlyFailingCase } from "@tarpon/shared/contracts";
import { formatCount } from "@tarpon/shared/report";
import { Badge } from "@/ui/badge.tsx";
import { type CaseColumn, caseColumns } from "../cases/columns.tsx";
import { When } from "../marks.tsx";
import { evidenceOf } from "./evidence.ts";

export const firstFailureOf = ({ firstFailure }: NewlyFailingCase) => firstFailure;

function Evidence({ of }: { of: NewlyFailingCase }) {
  const { tone, label, sentence } = evidenceOf(of);
  return (
    <span title={sentence}>
      <Badge tone={tone}>{label}</Badge>
    </span>
  );
}

const { name, place, reason, review } = caseColumns(firstFailureOf);

export const NEWLY_FAILING_COLUMNS: CaseColumn<NewlyFailingCase>[] = [
  name,
  place,
  { header: "Is it real?", width: "w-38", cell: (row) => <Evidence of={row} /> },
  { header: "In a row", width: "w-20", align: "right", detail: true, cell: ({ failures }) => formatCount(failures) },
  { header: "Since", width: "w-30", detail: true, cell: (row) => <When at={row.firstFailure.startedAt} /> },
  reason,
  review,
];
