"use client";

import { useInfiniteQuery } from "@tanstack/react-query";
import type { FlakyCase } from "@tarpon/shared/contracts";
import { formatCount, plural } from "@tarpon/shared/report";
import { Dices } from "lucide-react";
import { VERDICT_LOOKS } from "@/features/run-status.tsx";
import { Page } from "@/ui/page.tsx";
import { EmptyState } from "@/ui/states.tsx";
import { caseInReportHref } from "../addresses.ts";
import { CasePanel } from "../cases/case-panel.tsx";
import { beside, type CaseColumn, caseColumns } from "../cases/columns.tsx";
import { useOpenRow } from "../cases/selection.ts";
import { ExportButton } from "../export-button.tsx";
import { FilterBar } from "../filters/filter-bar.tsx";
import { useFilter } from "../filters/use-filter.ts";
import { ResultStrip } from "../marks.tsx";
import { flakyQuery } from "../queries.ts";
import { PagedTable, Results, Summary } from "../results.tsx";

const SHOWN_RESULTS = 15;

const lastFailureOf = ({ lastFailure }: FlakyCase) => lastFailure;

const marksOf = ({ recent }: FlakyCase) =>
  recent.slice(-SHOWN_RESULTS).map(({ runId, runNumber, order, status }) => ({
    href: caseInReportHref(runId, order),
    tone: VERDICT_LOOKS[status].tone,
    label: `Run #${runNumber}: ${VERDICT_LOOKS[status].label}`,
  }));

const { name, place, review } = caseColumns(lastFailureOf);

const COLUMNS: CaseColumn<FlakyCase>[] = [
  name,
  place,
  { header: "Changes", width: "w-22", align: "right", cell: ({ changes }) => formatCount(changes) },
  {
    header: "Failed",
    width: "w-28",
    align: "right",
    detail: true,
    cell: ({ failures, runs }) => `${formatCount(failures)} of ${formatCount(runs)}`,
  },
  { header: "Latest results", width: "w-80", align: "right", cell: (row) => <ResultStrip marks={marksOf(row)} /> },
  { ...review, detail: true },
];

export default function FlakyPage() {
  const filter = useFilter("30d");
  const query = useInfiniteQuery(flakyQuery(filter.scope));
  const open = useOpenRow(query.data?.items, lastFailureOf);
  return (
    <Page
      title="Flaky cases"
      context={<FilterBar filter={filter} withoutTags />}
      actions={<ExportButton of={{ view: "flaky", ...filter.scope }} />}
      aside={
        open.row && (
          <CasePanel of={open.row.lastFailure} onClose={open.close}>
            <p>
              It failed in {formatCount(open.row.failures)} of {plural(open.row.runs, "run")}. The last time:
            </p>
          </CasePanel>
        )
      }
    >
      <Results query={query} what="the flaky cases">
        {({ items, total }) =>
          total === 0 ? (
            <EmptyState icon={Dices} title="No case was flaky in this period">
              A case is flaky when its verdict changes twice or more while its rows stay the same.
            </EmptyState>
          ) : (
            <>
              <Summary>
                <p>
                  <strong>{plural(total, "case")}</strong> changed verdict twice or more with the same rows.
                </p>
              </Summary>
              <PagedTable
                label="Flaky cases"
                what="cases"
                query={query}
                columns={beside(open.row, COLUMNS)}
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
