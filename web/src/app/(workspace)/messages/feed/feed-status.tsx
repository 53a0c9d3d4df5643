import { formatCount, plural } from "@tarpon/shared/report";
import { LoaderCircle } from "lucide-react";
import { Button } from "@/ui/button.tsx";
import { secondText } from "../format.ts";
import type { FeedState, MessageFeed } from "./message-feed.ts";
import type { Search } from "./use-feed.ts";

/** How far the search has come, such as " back to 2025-01-31 09:30:00 UTC". */
export const reachOf = ({ searchedTo }: FeedState, { order }: Search) =>
  searchedTo === undefined ? "" : ` ${order === "newest" ? "back" : "up"} to ${secondText(searchedTo)} UTC`;

function remarkOn(state: FeedState, search: Search): string {
  const [reach, others] = [reachOf(state, search), search.order === "newest" ? "Older" : "Newer"];
  if (state.dropped > 0) return `${formatCount(state.dropped)} older dropped from this page, and still stored.`;
  return {
    searching: reach ? `Searched${reach}…` : "Searching…",
    stopped: reach ? `Stopped after searching${reach}.` : "Stopped before anything was searched.",
    atLimit: `${others} ones may match too.`,
    full: "The page holds no more. Narrow the query, or export.",
    failed: "The search did not finish.",
    complete: "",
  }[state.phase];
}

export function FeedStatus({ feed, state, search }: { feed: MessageFeed; state: FeedState; search: Search }) {
  const { phase, messages, tail } = state;
  const isSearching = phase === "searching";
  const next = { searching: "Stop", stopped: "Search on", atLimit: `Find ${formatCount(search.limit)} more` };
  return (
    <div className="flex min-w-0 flex-1 items-center gap-2">
      {isSearching && <LoaderCircle className="size-3.5 shrink-0 text-muted motion-safe:animate-spin" />}
      {/* A count that changes every second would drown a screen reader. */}
      <p role="status" aria-live={tail ? "off" : "polite"} aria-label="Search" className="truncate tabular-nums">
        <span className="mr-1 font-medium">
          {phase === "complete" || messages.length > 0 ? plural(messages.length, "message") : "None so far"}
        </span>{" "}
        <span className="text-muted">
          {tail?.phase === "behind" && "Catching up. "}
          {remarkOn(state, search)}
        </span>
      </p>
      {(isSearching || phase === "stopped" || phase === "atLimit") && (
        <Button size="small" onClick={() => (isSearching ? feed.stopSearch() : feed.searchOn())}>
          {next[phase]}
        </Button>
      )}
    </div>
  );
}
