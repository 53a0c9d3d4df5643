import { infiniteQueryOptions, keepPreviousData, queryOptions } from "@tanstack/react-query";
import type {
  BigButton,
  BigButtonQuery,
  BigButtonViewQuery,
  LibraryScriptQuery,
  StoredLibrary,
} from "@tarpon/shared/contracts";
import { allPages, api, bodyOf } from "@/api/client.ts";
import { IDLE_MILLIS } from "@/api/queries.ts";

const LIVE_MILLIS = 1000;
const ROWS_PER_PAGE = 100;
const SCRIPTS_PER_PAGE = 500;

export const isLive = ({ state }: Pick<BigButton, "state">) => state !== "FINISHED";

const paced = (items: readonly BigButton[] = []) => (items.some(isLive) ? LIVE_MILLIS : IDLE_MILLIS);

export const librariesQuery = queryOptions({
  queryKey: ["libraries"],
  queryFn: () => allPages((query) => bodyOf(api.libraries.$get({ query }))),
});

export const libraryQuery = (id: string) =>
  queryOptions({
    queryKey: ["library", id],
    queryFn: () => bodyOf(api.libraries[":id"].$get({ param: { id } })),
  });

export type ScriptFilter = Pick<LibraryScriptQuery, "list" | "executor" | "search">;

export const plannedScriptsQuery = ({ id, version }: StoredLibrary, filter: ScriptFilter) =>
  infiniteQueryOptions({
    queryKey: ["library-scripts", id, version, filter],
    queryFn: ({ pageParam: cursor }) =>
      bodyOf(
        api.libraries[":id"].scripts.$get({ param: { id }, query: { ...filter, limit: SCRIPTS_PER_PAGE, cursor } }),
      ),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.nextCursor,
    select: ({ pages }) => pages.flatMap(({ items }) => items),
    placeholderData: keepPreviousData,
    gcTime: 0,
    // A version never changes, and the next may lack the filter's executor.
    staleTime: "static",
  });

export const testLibraryQuery = queryOptions({
  queryKey: ["test-library"],
  queryFn: () => allPages((query) => bodyOf(api["test-library"].$get({ query }))),
});

export type HistoryFilter = Pick<BigButtonQuery, "libraryId" | "outcome">;

/** Newest first. */
export const historyQuery = (filter: HistoryFilter) =>
  infiniteQueryOptions({
    queryKey: ["big-buttons", filter],
    queryFn: ({ pageParam: cursor }) =>
      bodyOf(api["big-buttons"].$get({ query: { ...filter, limit: ROWS_PER_PAGE, cursor } })),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.nextCursor,
    select: ({ pages }) => pages.flatMap(({ items }) => items),
    placeholderData: keepPreviousData,
    // A refresh asks for every page again.
    gcTime: 0,
    refetchInterval: ({ state: { data } }) => paced(data?.pages[0]?.items) * (data?.pages.length ?? 1),
  });

export const lastBigButtonQuery = (libraryId: string) =>
  queryOptions({
    queryKey: ["last-big-button", libraryId],
    queryFn: async () => (await bodyOf(api["big-buttons"].$get({ query: { libraryId, limit: 1 } }))).items,
    refetchInterval: ({ state }) => 2 * paced(state.data),
  });

/** The more rows an answer has, the less often it is asked for. */
export const bigButtonQuery = (id: string, query: BigButtonViewQuery) =>
  queryOptions({
    queryKey: ["big-button", id, query],
    queryFn: () => bodyOf(api["big-buttons"][":id"].$get({ param: { id }, query })),
    gcTime: 0,
    refetchInterval({ state: { data } }) {
      if (!data || !isLive(data)) return false;
      const rows = data.lists.reduce((sum, { scripts }) => sum + 1 + scripts.length, 0);
      return LIVE_MILLIS * Math.max(1, rows / 1000);
    },
  });

const FAILURES_MILLIS = 5000;

/** Asked for once more when the Big Button has finished. */
export const failuresQuery = (run: BigButton) =>
  queryOptions({
    queryKey: ["big-button-failures", run.id, isLive(run)],
    queryFn: () => bodyOf(api["big-buttons"][":id"].failures.$get({ param: { id: run.id } })),
    gcTime: 0,
    staleTime: isLive(run) ? 0 : "static",
    refetchInterval: isLive(run) && FAILURES_MILLIS,
  });
