import type { CaseRun, ComparedCase, Difference } from "@tarpon/shared/contracts";
import { formatDuration } from "@tarpon/shared/report";
import { Badge } from "@/ui/badge.tsx";
import type { Tone } from "@/ui/tones.ts";
import { Muted, ReviewNote } from "../cases/cells.tsx";
import { type CaseColumn, caseColumns } from "../cases/columns.tsx";
import { VerdictBadge } from "../marks.tsx";

export const DIFFERENCE_LOOKS: Record<Difference, { tone: Tone; label: string }> = {
  broke: { tone: "bad", label: "Broke" },
  fixed: { tone: "good", label: "Fixed" },
  changed: { tone: "info", label: "Changed" },
  onlyLeft: { tone: "warn", label: "Only before" },
  onlyRight: { tone: "info", label: "Only after" },
  same: { tone: "idle", label: "Same" },
};

export function eitherSideOf({ left, right }: ComparedCase): CaseRun {
  const result = right ?? left;
  if (!result) throw new Error("A compared case has a result on neither side.");
  return result;
}

function Side({ result, other }: { result: CaseRun | null; other?: CaseRun | null }) {
  if (!result) return <span className="text-muted">No result</span>;
  return (
    <span className="flex items-center gap-2">
      <VerdictBadge status={result.status} />
      <span className="@max-4xl:hidden">{formatDuration(result.seconds)}</span>
      {other && other.hash !== result.hash && <Badge tone="info">Edited</Badge>}
      <span className="@max-4xl:hidden min-w-0 flex-1 truncate">
        {result.review ? <ReviewNote review={result.review} /> : <Muted>{result.reason}</Muted>}
      </span>
    </span>
  );
}

function DifferenceBadge({ difference }: Pick<ComparedCase, "difference">) {
  return <Badge tone={DIFFERENCE_LOOKS[difference].tone}>{DIFFERENCE_LOOKS[difference].label}</Badge>;
}

const { name, matrix } = caseColumns(eitherSideOf);

export const COMPARED_COLUMNS: CaseColumn<ComparedCase>[] = [
  { header: "Difference", width: "w-36", cell: ({ difference }) => <DifferenceBadge difference={difference} /> },
  name,
  { ...matrix, width: "w-[14%]", detail: true },
  { header: "Before", width: "w-[23%]", cell: ({ left }) => <Side result={left} /> },
  { header: "After", width: "w-[29%]", cell: ({ left, right }) => <Side result={right} other={left} /> },
];
