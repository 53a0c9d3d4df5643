import { keepPreviousData, queryOptions } from "@tanstack/react-query";
import type { Run } from "@tarpon/shared/contracts";
import { allPages, api, bodyOf } from "@/api/client.ts";
import { IDLE_MILLIS, LIVE_MILLIS, RUNS_PER_PAGE, type RunFilter } from "@/api/queries.ts";

const RUNNER_MILLIS = 2000;

const inQueueOrder = (a: Run, b: Run) =>
  Number(b.state === "RUNNING") - Number(a.state === "RUNNING") || a.number - b.number;

/** Those that are running, then those that wait, oldest first. */
export const queueQuery = (filter: RunFilter) =>
  queryOptions({
    queryKey: ["queue", filter],
    async queryFn() {
      const runs = await allPages((page) =>
        bodyOf(api.runs.$get({ query: { ...filter, ...page, outcome: "unfinished" } })),
      );
      return runs.sort(inQueueOrder);
    },
    placeholderData: keepPreviousData,
    gcTime: 0,
    refetchInterval: ({ state }) =>
      state.data?.length ? LIVE_MILLIS * Math.ceil(state.data.length / RUNS_PER_PAGE) : IDLE_MILLIS,
  });

export const runnerQuery = (id: string) =>
  queryOptions({
    queryKey: ["runner-of-run", id],
    queryFn: () => bodyOf(api.runners[":id"].$get({ param: { id } })),
    staleTime: RUNNER_MILLIS,
    refetchInterval: RUNNER_MILLIS,
  });

/** The cases of a running run that follow the one at position `after`. */
export const liveCasesQuery = (id: string, after: number) =>
  queryOptions({
    queryKey: ["live-cases", id, after],
    queryFn: () => bodyOf(api.runs[":id"].cases.$get({ param: { id }, query: { after } })),
    select: ({ items }) => items,
    placeholderData: keepPreviousData,
    refetchInterval: LIVE_MILLIS,
    gcTime: 0,
  });
