import { useState } from "react";
import { useViewState } from "@/shell/view-state.ts";
import type { Search } from "./feed/use-feed.ts";

export const LIMITS = ["100", "500", "1000", "5000", "10000"] as const;

/** Servers refuse a longer address, so a longer query is kept in the tab's storage and the address names it. */
const MAX_ADDRESS_QUERY = 4000;
const STORED = "message-query-";

function inAddress(query: string) {
  if (new URLSearchParams({ query }).toString().length <= MAX_ADDRESS_QUERY) return { query, long: undefined };
  const long = Date.now().toString(36);
  try {
    sessionStorage.setItem(STORED + long, query);
    return { query: undefined, long };
  } catch {
    return { query, long: undefined };
  }
}

/** In another tab it is not there, and a faulty query says so where a blank one would match everything. */
const longQuery = (name: string) =>
  sessionStorage.getItem(STORED + name) ?? "? This query was too long for a link. Copy it from the tab that made it.";

/** What the address asks for. */
export function useSearch() {
  const view = useViewState();
  const [round, setRound] = useState(0);
  const [isLive, long] = [view.get("live") !== undefined, view.get("long")];
  const search: Search = {
    query: long ? longQuery(long) : (view.get("query") ?? ""),
    environmentId: view.get("environment"),
    runId: view.get("run"),
    order: isLive ? "newest" : view.oneOf("order", ["newest", "oldest"]),
    limit: Number(view.oneOf("limit", LIMITS)),
  };
  function searchFor(query: string) {
    if (query === search.query) setRound(round + 1);
    else view.push(inAddress(query));
  }
  return { search, isLive, round, change: view.push, searchFor };
}
