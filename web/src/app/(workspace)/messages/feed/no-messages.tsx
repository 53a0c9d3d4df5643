import { ArrowLeftRight, CirclePause, Radio, SearchX } from "lucide-react";
import { paths } from "@/shell/paths.ts";
import { ButtonLink } from "@/ui/button.tsx";
import { EmptyState, ErrorState, LoadingState } from "@/ui/states.tsx";
import { reachOf } from "./feed-status.tsx";
import type { FeedState } from "./message-feed.ts";
import type { Search } from "./use-feed.ts";

/** Says "no match" only of a search that came to its end. */
export function NoMessages({ state, search, retry }: { state: FeedState; search: Search; retry(): void }) {
  if (state.error) return <ErrorState title="Could not search the messages" error={state.error} retry={retry} />;
  if (state.phase === "searching") return <LoadingState what="the messages" />;
  if (state.phase !== "complete") {
    return (
      <EmptyState icon={CirclePause} title="The search was stopped">
        It found nothing{reachOf(state, search)}, and the rest has not been searched.
      </EmptyState>
    );
  }
  if (state.tail) {
    return (
      <EmptyState icon={Radio} title="Waiting for messages">
        A match appears here a second or two after it is sent or received.
      </EmptyState>
    );
  }
  if (search.query.trim()) {
    return (
      <EmptyState icon={SearchX} title="No stored message matches">
        Field names and text are case-sensitive, and an enum goes by its value: Side = '1', not 'BUY'.
      </EmptyState>
    );
  }
  const where = search.runId ? " of this run" : search.environmentId ? " in this environment" : "";
  return (
    <EmptyState
      icon={ArrowLeftRight}
      title={`No stored messages${where}`}
      action={
        !search.runId && <ButtonLink href={paths.environments(search.environmentId)}>Go to the services</ButtonLink>
      }
    >
      Whatever a service sends, receives or rejects is kept here, in runs and between them.
    </EmptyState>
  );
}
