import { CaseBar } from "@/features/run-status.tsx";
import { Badge } from "@/ui/badge.tsx";
import { describeScripts, type Look, type ScriptCounts } from "./outcomes.ts";

export const LookBadge = ({ look: { tone, label, busy } }: { look: Look }) => (
  <Badge tone={tone} busy={busy}>
    {label}
  </Badge>
);

export function ScriptBar({
  counts: { total, passed, failed },
  className,
}: {
  counts: ScriptCounts;
  className: string;
}) {
  return <CaseBar run={{ plannedCases: total, passed, conditionallyPassed: 0, failed }} className={className} />;
}

export function ScriptProgress({ counts, hasEnded }: { counts: ScriptCounts; hasEnded: boolean }) {
  return (
    <span className="flex items-center gap-3">
      <ScriptBar counts={counts} className="w-16" />
      <span className="truncate text-muted">{describeScripts(counts, hasEnded)}</span>
    </span>
  );
}
