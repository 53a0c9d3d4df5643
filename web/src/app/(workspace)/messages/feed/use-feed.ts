import { useQueryClient } from "@tanstack/react-query";
import type { MessageSearch, MessageSelection } from "@tarpon/shared/contracts";
import { useEffect, useMemo, useSyncExternalStore } from "react";
import { api, bodyOf } from "@/api/client.ts";
import { statusOf } from "@/api/errors.ts";
import { meQuery } from "@/api/queries.ts";
import { type FeedSource, MessageFeed } from "./message-feed.ts";

export type Search = Omit<MessageSearch, "cursor">;

function sourceOf(selection: MessageSelection, order: Search["order"]): FeedSource {
  return {
    search: (page, signal) =>
      bodyOf(api.messages.search.$post({ json: { ...selection, ...page, order } }, { init: { signal } })),
    tail: (page, signal) => bodyOf(api.messages.tail.$post({ json: { ...selection, ...page } }, { init: { signal } })),
    isPassing(error) {
      const status = statusOf(error) ?? 0;
      return status === 0 || status === 429 || status >= 500;
    },
  };
}

interface Manner {
  isLive: boolean;
  /** A new one searches again for the same thing. */
  round: number;
  enabled: boolean;
}

export function useFeed({ query, environmentId, runId, order, limit }: Search, { isLive, round, enabled }: Manner) {
  // biome-ignore lint/correctness/useExhaustiveDependencies: `round` is there to make a new feed
  const feed = useMemo(
    () => new MessageFeed(sourceOf({ query, environmentId, runId }, order), limit),
    [query, environmentId, runId, order, limit, round],
  );
  useEffect(() => () => feed.close(), [feed]);
  useEffect(() => {
    if (feed.isOpen && !isLive) feed.stopFollowing();
    else if (enabled) feed.open(isLive);
  }, [feed, isLive, enabled]);
  const state = useSyncExternalStore(feed.subscribe, feed.snapshot, feed.snapshot);

  const client = useQueryClient();
  const isSignedOut = statusOf(state.tail && "error" in state.tail ? state.tail.error : state.error) === 401;
  useEffect(() => {
    if (isSignedOut) void client.invalidateQueries(meQuery);
  }, [client, isSignedOut]);

  return { feed, state };
}
