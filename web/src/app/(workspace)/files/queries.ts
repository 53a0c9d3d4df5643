import { infiniteQueryOptions, queryOptions } from "@tanstack/react-query";
import { api, bodyOf } from "@/api/client.ts";

const ENTRIES_PER_PAGE = 200;

export const entryQuery = (path: string) =>
  queryOptions({
    queryKey: ["file-entry", path],
    queryFn: () => bodyOf(api.files.entry.$get({ query: { path } })),
  });

export const folderQuery = (path: string) =>
  infiniteQueryOptions({
    queryKey: ["folder", path],
    queryFn: ({ pageParam: cursor }) => bodyOf(api.files.$get({ query: { path, limit: ENTRIES_PER_PAGE, cursor } })),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.nextCursor,
    select: ({ pages }) => pages.flatMap(({ items }) => items),
  });

/** A report is rendered anew for each look, so it is not fetched again unasked. */
export const fileViewQuery = (path: string) =>
  queryOptions({
    queryKey: ["file-view", path],
    queryFn: () => bodyOf(api.files.view.$get({ query: { path } })),
    staleTime: "static",
    gcTime: 0,
  });
