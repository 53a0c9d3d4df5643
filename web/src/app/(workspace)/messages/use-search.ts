import { QueryError } from "@tarpon/shared/query";
import { useMemo, useState } from "react";
import { useViewState } from "@/shell/view-state.ts";
import type { Search } from "./feed/use-feed.ts";
import { read } from "./query/rules.ts";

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

/** Why a link's query cannot be searched for. Null is a long one that another tab keeps. */
function obstacleTo(query: string | null) {
  if (query === null)
    return { title: "The query was too long for a link", advice: "Copy it from the tab that made it." };
  if (!(read(query) instanceof QueryError)) return undefined;
  return { title: "The query has a fault", advice: "Mend what is underlined, and search again." };
}

/** What the address asks for. */
export function useSearch() {
  const view = useViewState();
  const [round, setRound] = useState(0);
  const [isLive, long] = [view.get("live") !== undefined, view.get("long")];
  const query = long ? sessionStorage.getItem(STORED + long) : (view.get("query") ?? "");
  const search: Search = {
    query: query ?? "",
    environmentId: view.get("environment"),
    runId: view.get("run"),
    order: isLive ? "newest" : view.oneOf("order", ["newest", "oldest"]),
    limit: Number(view.oneOf("limit", LIMITS)),
  };
  function searchFor(next: string) {
    if (next === query) setRound(round + 1);
    else view.push(inAddress(next));
  }
  return { search, obstacle: useMemo(() => obstacleTo(query), [query]), isLive, round, change: view.push, searchFor };
}
