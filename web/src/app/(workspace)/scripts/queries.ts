import { infiniteQueryOptions, keepPreviousData, queryOptions } from "@tanstack/react-query";
import type { DocumentOrder } from "@tarpon/shared/contracts";
import { api, bodyOf } from "@/api/client.ts";
import { IDLE_MILLIS, isLive } from "@/api/queries.ts";

const SCRIPTS_PER_PAGE = 200;
const RECENT_RUNS = 5;
const VERSIONS_PER_PAGE = 10;
const BUSY_MILLIS = 1500;

/** The server searches and sorts, so a workspace of any size costs a page at a time. */
export const scriptsQuery = (search: string | undefined, sort: DocumentOrder) =>
  infiniteQueryOptions({
    queryKey: ["scripts", search, sort],
    queryFn: ({ pageParam: cursor }) =>
      bodyOf(api.matrices.$get({ query: { limit: SCRIPTS_PER_PAGE, cursor, search, sort } })),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.nextCursor,
    select: ({ pages }) => pages.flatMap(({ items }) => items),
    placeholderData: keepPreviousData,
    // A refresh asks for every page again, so a list that is left starts over, and a long one is refreshed less often.
    gcTime: 0,
    refetchInterval({ state }) {
      const pages = state.data?.pages ?? [];
      const isBusy = pages.some(({ items }) => items.some(({ lastRun }) => lastRun && isLive(lastRun)));
      return isBusy && BUSY_MILLIS * pages.length;
    },
  });

export const scriptQuery = (id: string) =>
  queryOptions({ queryKey: ["script", id], queryFn: () => bodyOf(api.matrices[":id"].$get({ param: { id } })) });

export const scriptVersionsQuery = (id: string) =>
  infiniteQueryOptions({
    queryKey: ["script-versions", id],
    queryFn: ({ pageParam: cursor }) =>
      bodyOf(api.matrices[":id"].versions.$get({ param: { id }, query: { limit: VERSIONS_PER_PAGE, cursor } })),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.nextCursor,
    select: ({ pages }) => pages.flatMap(({ items }) => items),
  });

export const recentRunsQuery = (matrixId: string) =>
  queryOptions({
    queryKey: ["recent-runs", matrixId],
    queryFn: async () => (await bodyOf(api.runs.$get({ query: { limit: RECENT_RUNS, matrixId } }))).items,
    refetchInterval: ({ state }) => (state.data?.some(isLive) ? BUSY_MILLIS : IDLE_MILLIS),
  });
