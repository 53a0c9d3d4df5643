import { useInfiniteQuery } from "@tanstack/react-query";
import type { CaseHistoryQuery, CaseRun } from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import { SearchX } from "lucide-react";
import { useViewState } from "@/shell/view-state.ts";
import { Badge } from "@/ui/badge.tsx";
import { Select } from "@/ui/fields.tsx";
import { Page } from "@/ui/page.tsx";
import { EmptyState } from "@/ui/states.tsx";
import { CasePanel } from "../cases/case-panel.tsx";
import { nameOfCase } from "../cases/cells.tsx";
import { beside, caseColumns, itself } from "../cases/columns.tsx";
import { useOpenRow } from "../cases/selection.ts";
import { CaseChart } from "../charts/case-chart.tsx";
import { ExportButton } from "../export-button.tsx";
import { allCases, describeCounts } from "../figures.ts";
import { FilterBar } from "../filters/filter-bar.tsx";
import { useFilter } from "../filters/use-filter.ts";
import { VerdictBadge } from "../marks.tsx";
import { caseHistoryQuery } from "../queries.ts";
import { PagedTable, Results, Summary } from "../results.tsx";
import { CaseIdForm } from "./case-id-form.tsx";

const MAX_POINTS = 200;

const { run, started, matrix, environment, verdict, reason, duration, review } = caseColumns(itself);

/** The results whose rows differ from those of the same case's run before. */
function editsIn(newestFirst: readonly CaseRun[]): Set<CaseRun> {
  const hashes = new Map<string, number>();
  const edited = newestFirst.toReversed().filter(({ run, repeat, hash }) => {
    const key = `${repeat} ${run.matrix}`;
    const before = hashes.get(key) ?? hash;
    hashes.set(key, hash);
    return before !== hash;
  });
  return new Set(edited);
}

function columnsFor(results: readonly CaseRun[], withMatrix: boolean) {
  const edits = editsIn(results);
  const cell = (result: CaseRun) => (
    <>
      <VerdictBadge status={result.status} /> {edits.has(result) && <Badge tone="info">Edited</Badge>}
    </>
  );
  const judged = edits.size > 0 ? { ...verdict, width: "w-50", cell } : verdict;
  const place = withMatrix ? [{ ...matrix, detail: true }, environment] : [environment];
  return [run, started, ...place, judged, reason, duration, review];
}

export function CaseResults({ which }: { which: Pick<CaseHistoryQuery, "id" | "type" | "repeat"> }) {
  const view = useViewState();
  const filter = useFilter("all");
  // This view has a choice of matrices in place of the search for them.
  const request = { ...filter.query, search: undefined, ...which };
  const query = useInfiniteQuery(caseHistoryQuery(request));
  const open = useOpenRow(query.data?.items, itself);
  const choices = new Set([query.data?.matrices ?? [], request.matrix ?? []].flat());
  const matrixChoice = (
    <Select
      aria-label="Matrix"
      className="w-44"
      value={request.matrix ?? ""}
      options={[{ value: "", label: "Any matrix" }, ...[...choices].map((name) => ({ value: name, label: name }))]}
      onChange={({ target }) => view.push({ matrix: target.value })}
    />
  );
  return (
    <Page
      title="Case history"
      context={
        <>
          <CaseIdForm key={which.id} id={which.id} />
          <FilterBar filter={filter} matrixChoice={matrixChoice} />
        </>
      }
      actions={<ExportButton of={{ view: "caseHistory", ...request }} />}
      aside={open.row && <CasePanel of={open.row} onClose={open.close} />}
    >
      <Results query={query} what="the case's history">
        {({ items, totals, matrices }) =>
          items.length === 0 ? (
            <EmptyState icon={SearchX} title={matrices.length > 0 ? "No result matches" : "No case has this #id"}>
              {matrices.length > 0
                ? "Try a longer period, or fewer filters."
                : "It must be whole, in the same letter case."}
            </EmptyState>
          ) : (
            <>
              <Summary>
                <h2 className="min-w-0 flex-1 truncate">
                  <strong className="mr-2">{nameOfCase({ ...which, repeat: which.repeat ?? 0 })}</strong>
                  {items[0]?.description}
                </h2>
                {plural(allCases(totals), "result")}: {describeCounts(totals)}
                {(query.hasNextPage || items.length > MAX_POINTS) &&
                  `. The chart has the latest ${Math.min(items.length, MAX_POINTS)}.`}
              </Summary>
              <div className="border-b px-4 py-2">
                <CaseChart results={items.slice(0, MAX_POINTS).toReversed()} onOpen={open.table.onSelect} />
              </div>
              <PagedTable
                label="Results"
                what="results"
                query={query}
                columns={beside(open.row, columnsFor(items, !request.matrix))}
                rows={items}
                {...open.table}
              />
            </>
          )
        }
      </Results>
    </Page>
  );
}
