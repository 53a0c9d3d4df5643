import { infiniteQueryOptions, queryOptions } from "@tanstack/react-query";
import type { HistoryOrder, Page, TagQuery } from "@tarpon/shared/contracts";
import type { InferRequestType } from "hono/client";
import { allPages, api, bodyOf } from "@/api/client.ts";

const { statistics } = api;

type BodyOf<Route extends { $post: unknown }> =
  InferRequestType<Route["$post"]> extends { json: infer Body } ? Body : never;

/** The data is the first page, whose figures cover the whole list, with the items of all the pages so far. */
function pagedQuery<Answer extends Page<unknown>>(key: unknown[], getPage: (cursor?: string) => Promise<Answer>) {
  return infiniteQueryOptions({
    queryKey: ["statistics", ...key],
    queryFn: ({ pageParam }) => getPage(pageParam),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.nextCursor,
    select: ({ pages }) => ({ ...pages[0], items: pages.flatMap(({ items }) => items) }) as Answer,
    // A refresh asks for every page again.
    gcTime: 0,
  });
}

export const namesQuery = queryOptions({
  queryKey: ["statistics", "names"],
  queryFn: () => bodyOf(statistics.names.$get()),
  staleTime: 60_000,
});

export const overviewQuery = (json: BodyOf<typeof statistics.overview>) =>
  queryOptions({
    queryKey: ["statistics", "overview", json],
    queryFn: () => bodyOf(statistics.overview.$post({ json })),
    gcTime: 0,
  });

export const dimensionsQuery = (json: BodyOf<typeof statistics.dimensions>) =>
  queryOptions({
    queryKey: ["statistics", "dimensions", json],
    queryFn: () => bodyOf(statistics.dimensions.$post({ json })),
  });

export const historyQuery = (json: BodyOf<typeof statistics.runs>) =>
  pagedQuery(["runs", json], (cursor) => bodyOf(statistics.runs.$post({ json: { ...json, cursor } })));

export const runCasesQuery = (id: string, order: HistoryOrder) =>
  pagedQuery(["run-cases", id, order], (cursor) =>
    bodyOf(statistics.runs[":id"].cases.$get({ param: { id }, query: { order, cursor } })),
  );

export const caseHistoryQuery = (json: BodyOf<(typeof statistics)["case-history"]>) =>
  pagedQuery(["case", json], (cursor) => bodyOf(statistics["case-history"].$post({ json: { ...json, cursor } })));

export const comparisonQuery = (json: BodyOf<typeof statistics.comparison>) =>
  pagedQuery(["comparison", json], (cursor) => bodyOf(statistics.comparison.$post({ json: { ...json, cursor } })));

export const bugsQuery = (json: BodyOf<typeof statistics.bugs>) =>
  pagedQuery(["bugs", json], (cursor) => bodyOf(statistics.bugs.$post({ json: { ...json, cursor } })));

export const bugCasesQuery = (json: BodyOf<(typeof statistics)["bug-cases"]>) =>
  pagedQuery(["bug-cases", json], (cursor) => bodyOf(statistics["bug-cases"].$post({ json: { ...json, cursor } })));

export const flakyQuery = (json: BodyOf<typeof statistics.flaky>) =>
  pagedQuery(["flaky", json], (cursor) => bodyOf(statistics.flaky.$post({ json: { ...json, cursor } })));

export const newlyFailingQuery = (json: BodyOf<(typeof statistics)["newly-failing"]>) =>
  pagedQuery(["newly-failing", json], (cursor) =>
    bodyOf(statistics["newly-failing"].$post({ json: { ...json, cursor } })),
  );

export const durationsQuery = (json: BodyOf<typeof statistics.durations>) =>
  pagedQuery(["durations", json], (cursor) => bodyOf(statistics.durations.$post({ json: { ...json, cursor } })));

export const caseDurationsQuery = (json: BodyOf<(typeof statistics)["case-durations"]>) =>
  pagedQuery(["case-durations", json], (cursor) =>
    bodyOf(statistics["case-durations"].$post({ json: { ...json, cursor } })),
  );

export const tagsQuery = (query: Pick<TagQuery, "search" | "groupId">) =>
  pagedQuery(["tags", query], (cursor) => bodyOf(api.tags.$get({ query: { ...query, cursor } })));

export const tagGroupsQuery = queryOptions({
  queryKey: ["statistics", "tag-groups"],
  queryFn: () => allPages((query) => bodyOf(api["tag-groups"].$get({ query }))),
});
