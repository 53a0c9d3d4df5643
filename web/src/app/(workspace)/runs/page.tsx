"use client";

import { useInfiniteQuery, useQuery } from "@tanstack/react-query";
import type { Run } from "@tarpon/shared/contracts";
import { formatCount } from "@tarpon/shared/report";
import { ListChecks, SearchX } from "lucide-react";
import { useEffect } from "react";
import { isLive, runsQuery } from "@/api/queries.ts";
import { MorePages, nextPageOf } from "@/features/more-pages.tsx";
import { paths } from "@/shell/paths.ts";
import { ButtonLink } from "@/ui/button.tsx";
import { Notice } from "@/ui/notice.tsx";
import { Page } from "@/ui/page.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { LongTable } from "@/ui/table.tsx";
import { queueQuery } from "./queries.ts";
import { RUN_COLUMNS } from "./run-columns.tsx";
import { RunFilters, useRunFilter } from "./run-filters.tsx";

function describeQueue(queue: Run[]): string {
  const running = queue.filter(({ state }) => state === "RUNNING").length;
  const queued = queue.length - running;
  return [running && `${formatCount(running)} running`, queued && `${formatCount(queued)} queued`]
    .filter(Boolean)
    .join(", ");
}

/** The queue, which is asked for often, above the history, which is not. */
export default function RunsPage() {
  const filter = useRunFilter();
  const history = useInfiniteQuery(runsQuery(filter));
  const queue = useQuery(queueQuery({ ...filter, outcome: undefined }));
  const unfinished = queue.data ?? [];
  const above = filter.outcome === undefined || filter.outcome === "unfinished" ? unfinished : [];
  const aboveIds = new Set(above.map(({ id }) => id));
  const rest = history.data?.filter(({ id }) => !aboveIds.has(id)) ?? [];
  const rows = [...above, ...rest];

  // The history learns at once of a run that has left the queue, or that came and went between two looks at it.
  const firstInQueue = unfinished[0]?.id;
  const isBehind = rest.some(isLive);
  const { refetch } = history;
  // biome-ignore lint/correctness/useExhaustiveDependencies: any change in who is queued
  useEffect(() => {
    refetch({ cancelRefetch: false });
  }, [firstInQueue, unfinished.length, isBehind, refetch]);

  const isFiltered = Object.values(filter).some(Boolean);
  const isEmpty = rows.length === 0 && !isFiltered && history.isSuccess && !history.isPlaceholderData;
  return (
    <Page title="Runs" context={<span className="text-muted">{describeQueue(unfinished)}</span>}>
      {!isEmpty && <RunFilters filter={filter} matrixName={rows[0]?.matrix.name} />}
      {queue.isRefetchError && <Notice tone="warn">This list may be out of date. {queue.error.message}</Notice>}
      <Loaded query={history} what="the runs">
        {() =>
          rows.length > 0 ? (
            <LongTable
              key={JSON.stringify(filter)}
              label="Runs"
              columns={RUN_COLUMNS}
              rows={rows}
              keyOf={({ id }) => id}
              onEnd={nextPageOf(history)}
              footer={<MorePages query={history} what="runs" />}
            />
          ) : (
            <NoRuns isFiltered={isFiltered} />
          )
        }
      </Loaded>
    </Page>
  );
}

function NoRuns({ isFiltered }: { isFiltered: boolean }) {
  if (isFiltered) {
    return (
      <EmptyState
        icon={SearchX}
        title="No run matches"
        action={<ButtonLink href={paths.runs()}>See all runs</ButtonLink>}
      />
    );
  }
  return (
    <EmptyState
      icon={ListChecks}
      title="No runs yet"
      action={<ButtonLink href={paths.scripts()}>Go to the test scripts</ButtonLink>}
    >
      Run a test script, and its progress and its report appear here.
    </EmptyState>
  );
}
