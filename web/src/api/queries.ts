import { infiniteQueryOptions, keepPreviousData, type QueryClient, queryOptions } from "@tanstack/react-query";
import type { KnownPlugin, Run, RunOptionsInput, RunQuery, StoredDocument } from "@tarpon/shared/contracts";
import { allPages, api, bodyOf } from "./client.ts";

// Every read of the API. Any change refreshes all that is on the screen, so a key only has to be unique.

export const LIVE_MILLIS = 500;
/** Runs also start from the command line and from other people's browsers. */
export const IDLE_MILLIS = 5000;
export const RUNS_PER_PAGE = 100;

export const isLive = (run: Pick<Run, "state">) => run.state !== "FINISHED";

/** Takes a deleted thing out of its list at once, so that the refresh that follows does not ask about it. */
export function forgetDeleted(
  client: QueryClient,
  list: "environments" | "matrices" | "dictionaries" | "webhooks" | "libraries",
  id: string,
) {
  client.setQueryData<{ id: string }[]>([list], (items) => items?.filter((item) => item.id !== id));
  client.removeQueries({ predicate: ({ queryKey }) => queryKey.includes(id) });
}

/** Null when nobody is signed in. */
export const meQuery = queryOptions({
  queryKey: ["me"],
  queryFn: async () => (await bodyOf(api.auth.session.$get())).me,
});

export const rankingQuery = queryOptions({ queryKey: ["ranking"], queryFn: () => bodyOf(api.ranking.$get()) });

export const workspacesQuery = queryOptions({
  queryKey: ["workspaces"],
  queryFn: () => allPages((query) => bodyOf(api.workspaces.$get({ query }))),
});

export const apiKeysQuery = queryOptions({
  queryKey: ["api-keys"],
  queryFn: () => allPages((query) => bodyOf(api["api-keys"].$get({ query }))),
});

export const matrixCheckQuery = (
  { id, version }: Pick<StoredDocument, "id" | "version">,
  environmentId: string,
  options: Pick<RunOptionsInput, "skipOptional"> = { skipOptional: false },
) =>
  queryOptions({
    queryKey: ["matrix-check", id, version, environmentId, options],
    queryFn: () =>
      bodyOf(api.checks.$post({ json: { matrix: { id, version }, environment: { id: environmentId }, options } })),
  });

export const dictionariesQuery = queryOptions({
  queryKey: ["dictionaries"],
  queryFn: () => allPages((query) => bodyOf(api.dictionaries.$get({ query }))),
});

export const pluginsQuery = queryOptions({
  queryKey: ["plugins"],
  queryFn: async (): Promise<KnownPlugin[]> => (await bodyOf(api.plugins.$get())).plugins,
});

export const environmentsQuery = queryOptions({
  queryKey: ["environments"],
  queryFn: () => allPages((query) => bodyOf(api.environments.$get({ query }))),
});

/** As people count: user2 before user10. */
const NATURAL = new Intl.Collator("en", { numeric: true });

export const servicesQuery = (id: string) =>
  queryOptions({
    queryKey: ["services", id],
    async queryFn() {
      const all = await allPages((query) => bodyOf(api.environments[":id"].services.$get({ param: { id }, query })));
      return all.sort((a, b) => NATURAL.compare(a.name, b.name));
    },
  });

export type RunFilter = Pick<RunQuery, "matrixId" | "environmentId" | "outcome" | "tag" | "search">;

/** Newest first. */
export const runsQuery = (filter: RunFilter = {}) =>
  infiniteQueryOptions({
    queryKey: ["runs", filter],
    queryFn: ({ pageParam: cursor }) => bodyOf(api.runs.$get({ query: { ...filter, limit: RUNS_PER_PAGE, cursor } })),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.nextCursor,
    select: ({ pages }) => pages.flatMap(({ items }) => items),
    placeholderData: keepPreviousData,
    // A refresh asks for every page again.
    gcTime: 0,
    refetchInterval: ({ state }) => IDLE_MILLIS * (state.data?.pages.length ?? 1),
  });

export const runQuery = (id: string) =>
  queryOptions({
    queryKey: ["run", id],
    queryFn: () => bodyOf(api.runs[":id"].$get({ param: { id } })),
    refetchInterval: ({ state }) => (state.data && isLive(state.data) ? LIVE_MILLIS : false),
  });
