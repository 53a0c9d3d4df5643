import { keepPreviousData, queryOptions } from "@tanstack/react-query";
import type { Timing } from "@tarpon/shared/contracts";
import { allPages, api, bodyOf } from "@/api/client.ts";
import { IDLE_MILLIS } from "@/api/queries.ts";

export const scheduleApi = api.schedules[":id"];

export const schedulesQuery = queryOptions({
  queryKey: ["schedules"],
  queryFn: () => allPages((query) => bodyOf(api.schedules.$get({ query }))),
  refetchInterval: IDLE_MILLIS,
});

export const dueTimesQuery = (query: Timing) =>
  queryOptions({
    queryKey: ["due-times", query],
    queryFn: () => bodyOf(api["schedule-times"].$get({ query })),
    placeholderData: keepPreviousData,
  });
