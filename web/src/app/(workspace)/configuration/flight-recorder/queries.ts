import { queryOptions } from "@tanstack/react-query";
import { allPages, api, bodyOf } from "@/api/client.ts";
import { IDLE_MILLIS } from "@/api/queries.ts";

const LIVE_MILLIS = 1000;

export const recordingsApi = api["flight-recordings"];

export const recordingsQuery = queryOptions({
  queryKey: ["flight-recordings"],
  queryFn: () => allPages((query) => bodyOf(recordingsApi.$get({ query }))),
  refetchInterval: ({ state }) => (state.data?.some(({ finishedAt }) => !finishedAt) ? LIVE_MILLIS : IDLE_MILLIS),
});

export const recordingQuery = (id: string) =>
  queryOptions({
    queryKey: ["flight-recording", id],
    queryFn: () => bodyOf(recordingsApi[":id"].$get({ param: { id } })),
    refetchInterval: ({ state }) => (state.data && !state.data.finishedAt ? LIVE_MILLIS : false),
  });
