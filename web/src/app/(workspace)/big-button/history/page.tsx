"use client";

import { useInfiniteQuery, useQuery } from "@tanstack/react-query";
import type { BigButton } from "@tarpon/shared/contracts";
import { History, SearchX } from "lucide-react";
import { MorePages, nextPageOf } from "@/features/more-pages.tsx";
import { RunDuration } from "@/features/run-status.tsx";
import { paths } from "@/shell/paths.ts";
import { useViewState } from "@/shell/view-state.ts";
import { ButtonLink } from "@/ui/button.tsx";
import { Select } from "@/ui/fields.tsx";
import { Link } from "@/ui/link.tsx";
import { Notice } from "@/ui/notice.tsx";
import { Segmented } from "@/ui/segmented.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { type Column, LongTable, ROW_LINK } from "@/ui/table.tsx";
import { Time } from "@/ui/time.tsx";
import { RunTags } from "../../runs/run-tags.tsx";
import { lookOfBigButton } from "../outcomes.ts";
import { LookBadge, ScriptProgress } from "../progress.tsx";
import { type HistoryFilter, historyQuery, isLive, librariesQuery } from "../queries.ts";
import { BigButtonSection } from "../section.tsx";

const OUTCOMES = [
  { value: "all", label: "All" },
  { value: "unfinished", label: "Under way" },
  { value: "PASSED", label: "Passed" },
  { value: "CONDITIONALLY_PASSED", label: "Conditional" },
  { value: "FAILED", label: "Failed" },
] as const;

const COLUMNS: Column<BigButton>[] = [
  { header: "No.", width: "w-20", cell: ({ number }) => <span className="text-muted">#{number}</span> },
  {
    header: "Library",
    width: "w-[24%]",
    cell: ({ id, library, rerunOf, tags }) => (
      <>
        <Link href={paths.bigButton(id)} title={library.name} className={`${ROW_LINK} mr-1`}>
          {library.name}
        </Link>
        {rerunOf && <span className="text-muted"> rerun</span>}
        <RunTags tags={tags} />
      </>
    ),
  },
  { header: "Result", width: "w-40", cell: (run) => <LookBadge look={lookOfBigButton(run)} /> },
  { header: "Scripts", cell: (run) => <ScriptProgress counts={run.scripts} hasEnded={!isLive(run)} /> },
  { header: "By", width: "w-[13%]", cell: ({ startedBy }) => startedBy },
  { header: "Duration", width: "w-28", align: "right", cell: (run) => <RunDuration run={run} /> },
  { header: "Started", width: "w-34", align: "right", cell: ({ createdAt }) => <Time at={createdAt} /> },
];

function Filters({ filter: { libraryId, outcome } }: { filter: HistoryFilter }) {
  const view = useViewState();
  const libraries = (useQuery(librariesQuery).data ?? []).map(({ id, name }) => ({ value: id, label: name }));
  const isUnlisted = libraryId && !libraries.some(({ value }) => value === libraryId);
  return (
    <div className="flex shrink-0 flex-wrap items-center gap-2 border-b px-5 py-2">
      <Select
        aria-label="Library"
        className="w-72"
        value={libraryId ?? ""}
        options={[
          { value: "", label: "Any library" },
          ...(isUnlisted ? [{ value: libraryId, label: "One library" }] : []),
          ...libraries,
        ]}
        onChange={({ currentTarget }) => view.replace({ library: currentTarget.value })}
      />
      <Segmented
        label="Result"
        value={outcome ?? "all"}
        choices={OUTCOMES}
        onChange={(chosen) => view.replace({ outcome: chosen === "all" ? undefined : chosen })}
      />
    </div>
  );
}

function NoHistory({ isFiltered }: { isFiltered: boolean }) {
  if (isFiltered) {
    const action = <ButtonLink href={paths.bigButtons()}>See them all</ButtonLink>;
    return <EmptyState icon={SearchX} title="No Big Button matches" action={action} />;
  }
  const action = <ButtonLink href={paths.libraries()}>Go to the libraries</ButtonLink>;
  return (
    <EmptyState icon={History} title="No library has run yet" action={action}>
      Start one here, on a schedule or from CI, and its progress and its result appear in this list.
    </EmptyState>
  );
}

export default function HistoryPage() {
  const view = useViewState();
  const outcome = OUTCOMES.find(({ value }) => value === view.get("outcome"))?.value;
  const filter = { libraryId: view.get("library"), outcome: outcome === "all" ? undefined : outcome };
  const history = useInfiniteQuery(historyQuery(filter));
  const isFiltered = Object.values(filter).some(Boolean);
  const isEmpty = history.data?.length === 0 && !isFiltered && !history.isPlaceholderData;
  return (
    <BigButtonSection>
      {!isEmpty && <Filters filter={filter} />}
      {history.isRefetchError && <Notice tone="warn">This list may be out of date. {history.error.message}</Notice>}
      <Loaded query={history} what="the history">
        {(rows) =>
          rows.length > 0 ? (
            <LongTable
              key={JSON.stringify(filter)}
              label="History"
              columns={COLUMNS}
              rows={rows}
              keyOf={({ id }) => id}
              onEnd={nextPageOf(history)}
              footer={<MorePages query={history} what="Big Buttons" />}
            />
          ) : (
            <NoHistory isFiltered={isFiltered} />
          )
        }
      </Loaded>
    </BigButtonSection>
  );
}
