import { useInfiniteQuery } from "@tanstack/react-query";
import type { BugFigures, CaseRun } from "@tarpon/shared/contracts";
import { bugName } from "@tarpon/shared/report";
import { ArrowLeft, SearchX } from "lucide-react";
import { useViewState } from "@/shell/view-state.ts";
import { ButtonLink } from "@/ui/button.tsx";
import { Page } from "@/ui/page.tsx";
import { EmptyState } from "@/ui/states.tsx";
import { BugBadge, CasePanel } from "../cases/case-panel.tsx";
import { beside, type CaseColumn, caseColumns, itself } from "../cases/columns.tsx";
import { useOpenRow } from "../cases/selection.ts";
import { ExportButton } from "../export-button.tsx";
import { FilterBar } from "../filters/filter-bar.tsx";
import { useFilter } from "../filters/use-filter.ts";
import { bugCasesQuery } from "../queries.ts";
import { PagedTable, Results, Summary } from "../results.tsx";
import { useReproduced } from "./reproduced.tsx";

type NamedBug = Pick<BugFigures, "key" | "subject" | "categories">;

const { name, matrix, run, started, verdict, review } = caseColumns(itself);

function columnsFor(bug: NamedBug): CaseColumn<CaseRun>[] {
  function stateIn({ bugs }: CaseRun) {
    const checks = bugs.filter((each) => bugName(each) === bugName(bug));
    return checks.length > 0 && <BugBadge reproduced={checks.some(({ reproduced }) => reproduced)} />;
  }
  return [
    name,
    { ...matrix, detail: true },
    run,
    { ...started, detail: true },
    verdict,
    { header: "The bug", width: "w-40", cell: stateIn },
    { ...review, detail: true },
  ];
}

export function BugCases({ bug }: { bug: NamedBug }) {
  const view = useViewState();
  const filter = useFilter("30d");
  const { reproduced, choice } = useReproduced();
  const request = { ...filter.query, reproduced, key: bug.key };
  const query = useInfiniteQuery(bugCasesQuery(request));
  const open = useOpenRow(query.data?.items, itself);
  const allBugs = view.hrefWith({ bug: undefined, subject: undefined, category: undefined, open: undefined });
  return (
    <Page
      title="Known bugs"
      context={<FilterBar filter={filter} />}
      actions={
        <>
          <ButtonLink icon={ArrowLeft} href={allBugs}>
            All bugs
          </ButtonLink>
          <ExportButton of={{ view: "bugCases", ...request }} />
        </>
      }
      aside={open.row && <CasePanel of={open.row} onClose={open.close} />}
    >
      <Summary>
        {choice}
        <h2 title={bugName(bug)} className="min-w-0 flex-1 truncate">
          <strong>{bugName(bug)}</strong>
        </h2>
      </Summary>
      <Results query={query} what="the bug's cases">
        {({ items }) =>
          items.length === 0 ? (
            <EmptyState icon={SearchX} title="No case matches" />
          ) : (
            <PagedTable
              label="Cases of the bug"
              what="cases"
              query={query}
              columns={beside(open.row, columnsFor(bug))}
              rows={items}
              {...open.table}
            />
          )
        }
      </Results>
    </Page>
  );
}
