import type { ReactNode } from "react";
import { formatCount, formatDuration, printable, secondsBetween } from "../wording.ts";
import { useViewer } from "./context.ts";
import { Choice } from "./controls.tsx";
import { fileNameOf, formatInstant } from "./format.ts";
import { Badge, Icon } from "./icons.tsx";
import { verdictOfRun } from "./verdicts.ts";

export function RunBar({ children }: { children: ReactNode }) {
  const { report, stopRequested } = useViewer();
  const { summary, cases } = report;
  const counts = [
    ["FAILED", summary.failed, "failed"],
    ["CONDITIONALLY_PASSED", summary.conditionallyPassed, "conditional"],
    ["PASSED", summary.passed, "passed"],
  ] as const;
  const filters = counts.map(([status, count, word]) => {
    const caption = (
      <>
        {count > 0 && <Icon name={status} />}
        {formatCount(count)} {word}
      </>
    );
    return [status.toLowerCase(), caption] as const;
  });
  return (
    <div className="run-bar">
      <h1 title={summary.matrix}>{printable(fileNameOf(summary.matrix))}</h1>
      <Badge {...verdictOfRun(summary, stopRequested)} />
      {cases.length > 0 && <Choice label="Cases to list" name="status" options={[["", "All"], ...filters]} />}
      <span className="when">
        {formatInstant(summary.startedAt)} · {formatDuration(secondsBetween(summary))}
      </span>
      {children}
    </div>
  );
}
