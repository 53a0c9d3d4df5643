"use client";
import { type ReactNode, useMemo } from "react";
import type { StoredReport } from "../stored-report.ts";
import { CaseList, listedCases } from "./case-list.tsx";
import { type Viewer, ViewerContext } from "./context.ts";
import { Empty } from "./controls.tsx";
import { ErrorBoundary } from "./error-boundary.tsx";
import { useRoute } from "./route.ts";
import { RunBar } from "./run-bar.tsx";
import { ScopeView } from "./scope-view.tsx";
import { Shortcuts } from "./shortcuts.tsx";

export interface ReportViewerProps {
  report: StoredReport;
  /** Somebody stopped the run, which a report alone cannot tell from a fault. */
  stopRequested?: boolean;
  /** Where a cell of the matrix can be opened. Without it, rows and columns are plain text. */
  linkToCell?: Viewer["linkToCell"];
  /** Follows such a link without loading a page. */
  openLink?: Viewer["openLink"];
  /** Memoised. Without it, nothing can be marked. */
  marking?: Viewer["marking"];
  /** The workspace's ranking as it is today. Without it, messages keep the order that the run gave them. */
  model?: Viewer["model"];
  /** The host's own buttons, at the end of the top bar. */
  tools?: ReactNode;
}

/** Fills its parent, keeps its view in the URL's hash, and follows the inherited `color-scheme`. */
export function ReportViewer(props: ReportViewerProps) {
  const { report, stopRequested, linkToCell, openLink, marking, model, tools } = props;
  const route = useRoute();
  const viewer = useMemo(
    () => ({ report, route, stopRequested, linkToCell, openLink, marking, model }),
    [report, route, stopRequested, linkToCell, openLink, marking, model],
  );
  const { find, status, sort, problem } = route;
  const cases = useMemo(
    () => listedCases(report.cases, { find, status, sort, problem }),
    [report, find, status, sort, problem],
  );
  const open = report.cases.find(({ order }) => String(order) === route.case);

  return (
    <ViewerContext.Provider value={viewer}>
      <div className="tarpon-report">
        <RunBar>
          {tools}
          <Shortcuts cases={cases} open={open} />
        </RunBar>
        <div className="panes">
          {report.cases.length > 0 && <CaseList cases={cases} open={open} />}
          <ErrorBoundary key={route.case}>
            {route.case && !open ? <Empty>This report has no such case.</Empty> : <ScopeView testCase={open} />}
          </ErrorBoundary>
        </div>
      </div>
    </ViewerContext.Provider>
  );
}
