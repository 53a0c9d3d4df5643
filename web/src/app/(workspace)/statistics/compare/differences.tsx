import { useInfiniteQuery } from "@tanstack/react-query";
import { type ComparedCase, type Comparison, type ComparisonSide, DIFFERENCES } from "@tarpon/shared/contracts";
import { formatCount, plural } from "@tarpon/shared/report";
import { Equal } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useViewState } from "@/shell/view-state.ts";
import { Badge } from "@/ui/badge.tsx";
import { Notice } from "@/ui/notice.tsx";
import { Page } from "@/ui/page.tsx";
import { Segmented } from "@/ui/segmented.tsx";
import { EmptyState } from "@/ui/states.tsx";
import { CasePanel } from "../cases/case-panel.tsx";
import { beside } from "../cases/columns.tsx";
import { useOpenRow } from "../cases/selection.ts";
import { ExportButton } from "../export-button.tsx";
import { describeCounts } from "../figures.ts";
import { RunLink } from "../marks.tsx";
import { comparisonQuery } from "../queries.ts";
import { PagedTable, Results, Summary } from "../results.tsx";
import { COMPARED_COLUMNS, DIFFERENCE_LOOKS, eitherSideOf } from "./columns.tsx";

const SHOWINGS = [
  { value: "differences", label: "Differences only" },
  { value: "all", label: "All cases" },
] as const;

const SIDES = [
  { value: "left", label: "Before" },
  { value: "right", label: "After" },
] as const;

const NAMED_RUNS = 8;
const NO_SIDE = { tags: [] };

function SideWarning({ label, side: { runs, brokenRuns, broken } }: { label: string; side: Comparison["left"] }) {
  if (runs > 0 && brokenRuns === 0) return null;
  return (
    <div className="shrink-0 border-b p-2">
      {runs === 0 ? (
        <Notice tone="warn">{label}: there is no finished run on this side.</Notice>
      ) : (
        <Notice tone="bad">
          {label}: {plural(brokenRuns, "run")} did not complete, so results may be missing or from an earlier run.
          {broken.slice(0, NAMED_RUNS).map((run) => (
            <span key={run.id} className="ml-2 whitespace-nowrap">
              <RunLink run={run} />
            </span>
          ))}
        </Notice>
      )}
    </div>
  );
}

function ComparedPanel({ of, onClose }: { of: ComparedCase; onClose(): void }) {
  const [side, setSide] = useState<"left" | "right">("right");
  return (
    <CasePanel of={of[side] ?? eitherSideOf(of)} onClose={onClose}>
      {of.left && of.right && (
        <div>
          <Segmented label="Side" value={side} choices={SIDES} onChange={(chosen) => setSide(chosen)} />
        </div>
      )}
    </CasePanel>
  );
}

interface Props {
  left: ComparisonSide | undefined;
  right: ComparisonSide | undefined;
  choices: ReactNode;
  /** Shown until there are two sides. */
  children: ReactNode;
}

export function Differences({ left, right, choices, children }: Props) {
  const view = useViewState();
  const showing = view.oneOf("show", ["differences", "all"]);
  const isReady = Boolean(left && right);
  const request = { left: left ?? NO_SIDE, right: right ?? NO_SIDE, differencesOnly: showing === "differences" };
  const query = useInfiniteQuery({ ...comparisonQuery(request), enabled: isReady });
  const open = useOpenRow(query.data?.items, eitherSideOf);
  const counts = query.data?.differences;
  if (!isReady) {
    return (
      <Page title="Compare" context={choices}>
        {children}
      </Page>
    );
  }
  return (
    <Page
      title="Compare"
      context={choices}
      actions={<ExportButton of={{ view: "comparison", ...request }} />}
      aside={open.row && <ComparedPanel of={open.row} onClose={open.close} />}
    >
      <Summary>
        <Segmented label="Show" value={showing} choices={SHOWINGS} onChange={(show) => view.replace({ show })} />
        {counts &&
          DIFFERENCES.filter((kind) => counts[kind] > 0).map((kind) => (
            <Badge key={kind} tone={DIFFERENCE_LOOKS[kind].tone}>
              {formatCount(counts[kind])} {DIFFERENCE_LOOKS[kind].label.toLowerCase()}
            </Badge>
          ))}
      </Summary>
      <Results query={query} what="the comparison">
        {(comparison) => (
          <>
            {SIDES.map(({ value, label }) => (
              <SideWarning key={value} label={label} side={comparison[value]} />
            ))}
            {comparison.items.length === 0 ? (
              <EmptyState
                icon={Equal}
                title={comparison.differences.same > 0 ? "No differences" : "No results to compare"}
              >
                {comparison.differences.same > 0 && `On both sides: ${describeCounts(comparison.right)}.`}
              </EmptyState>
            ) : (
              <div className="@container flex min-h-0 flex-1 flex-col">
                <PagedTable
                  label="Comparison"
                  what="cases"
                  query={query}
                  columns={beside(open.row, COMPARED_COLUMNS)}
                  rows={comparison.items}
                  {...open.table}
                />
              </div>
            )}
          </>
        )}
      </Results>
    </Page>
  );
}
