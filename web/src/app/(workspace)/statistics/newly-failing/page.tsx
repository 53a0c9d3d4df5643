"use client";

import { useInfiniteQuery } from "@tanstack/react-query";
import { plural } from "@tarpon/shared/report";
import { SearchCheck } from "lucide-react";
import { Page } from "@/ui/page.tsx";
import { EmptyState } from "@/ui/states.tsx";
import { beside } from "../cases/columns.tsx";
import { useOpenRow } from "../cases/selection.ts";
import { ExportButton } from "../export-button.tsx";
import { FilterBar } from "../filters/filter-bar.tsx";
import { useFilter } from "../filters/use-filter.ts";
import { IncompleteRuns } from "../incomplete-runs.tsx";
import { newlyFailingQuery } from "../queries.ts";
import { PagedTable, Results, Summary } from "../results.tsx";
import { firstFailureOf, NEWLY_FAILING_COLUMNS } from "./columns.tsx";
import { NewlyFailingPanel } from "./panel.tsx";

export default function NewlyFailingPage() {
  const filter = useFilter("7d");
  const query = useInfiniteQuery(newlyFailingQuery(filter.scope));
  const open = useOpenRow(query.data?.items, firstFailureOf);
  return (
    <Page
      title="Newly failing"
      context={<FilterBar filter={filter} withoutTags />}
      actions={<ExportButton of={{ view: "newlyFailing", ...filter.scope }} />}
      aside={open.row && <NewlyFailingPanel of={open.row} onClose={open.close} />}
    >
      <Results query={query} what="the newly failing cases">
        {({ items, total }) => (
          <>
            <IncompleteRuns filter={filter} />
            {total === 0 ? (
              <EmptyState icon={SearchCheck} title="No case began to fail in this period">
                A case that was failing before it, or has passed since, is not listed.
              </EmptyState>
            ) : (
              <>
                <Summary>
                  <p>
                    <strong>{plural(total, "case")}</strong> began to fail in this period, with no pass since.
                  </p>
                </Summary>
                <PagedTable
                  label="Newly failing cases"
                  what="cases"
                  query={query}
                  columns={beside(open.row, NEWLY_FAILING_COLUMNS)}
                  rows={items}
                  {...open.table}
                />
              </>
            )}
          </>
        )}
      </Results>
    </Page>
  );
}
