import { infiniteQueryOptions, queryOptions, useQuery } from "@tanstack/react-query";
import type { AuditQuery } from "@tarpon/shared/contracts";
import { allPages, api, bodyOf } from "@/api/client.ts";
import { meQuery } from "@/api/queries.ts";

const RUNNER_MILLIS = 2000;
const STATUS_MILLIS = 30_000;
const EVENTS_PER_PAGE = 200;

/** The frame has loaded it before any page renders. */
export const useMe = () => useQuery({ ...meQuery, refetchOnMount: false }).data;

export const settingsQuery = queryOptions({ queryKey: ["settings"], queryFn: () => bodyOf(api.settings.$get()) });

export const statusQuery = queryOptions({
  queryKey: ["status"],
  queryFn: () => bodyOf(api.status.$get()),
  refetchInterval: STATUS_MILLIS,
});

export const usageQuery = queryOptions({ queryKey: ["usage"], queryFn: () => bodyOf(api.usage.$get()) });

export const membersQuery = queryOptions({
  queryKey: ["members"],
  queryFn: () => allPages((query) => bodyOf(api.members.$get({ query }))),
});

export const invitationsQuery = queryOptions({
  queryKey: ["invitations"],
  queryFn: () => allPages((query) => bodyOf(api.invitations.$get({ query }))),
});

export const runnersQuery = queryOptions({
  queryKey: ["runners"],
  queryFn: () => allPages((query) => bodyOf(api.runners.$get({ query }))),
  refetchInterval: RUNNER_MILLIS,
});

export const auditQuery = (filter: Omit<AuditQuery, "limit" | "cursor">) =>
  infiniteQueryOptions({
    queryKey: ["audit", filter],
    queryFn: ({ pageParam: cursor }) =>
      bodyOf(api["audit-events"].$get({ query: { ...filter, limit: EVENTS_PER_PAGE, cursor } })),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.nextCursor,
    select: ({ pages }) => pages.flatMap(({ items }) => items),
    gcTime: 0,
  });
