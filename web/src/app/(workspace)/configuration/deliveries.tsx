import { keepPreviousData } from "@tanstack/react-query";
import type { Delivery, DeliveryState, Page } from "@tarpon/shared/contracts";
import { IDLE_MILLIS } from "@/api/queries.ts";
import { useViewState } from "@/shell/view-state.ts";
import { Badge } from "@/ui/badge.tsx";
import { Segmented } from "@/ui/segmented.tsx";
import { Time } from "@/ui/time.tsx";

// What the outbox and a webhook's log have in common.

/** `delivered` is the word for success, which without a mail server is another. */
export function DeliveryBadge({ delivery, delivered = "Delivered" }: { delivery: Delivery; delivered?: string }) {
  if (delivery.state === "delivered") return <Badge tone="good">{delivered}</Badge>;
  if (delivery.state === "failed") return <Badge tone="bad">Failed</Badge>;
  if (delivery.attempts.length > 0) return <Badge tone="warn">Retrying</Badge>;
  return (
    <Badge tone="info" busy>
      Sending
    </Badge>
  );
}

export const lastWordOf = ({ attempts }: Delivery) => attempts.at(-1)?.detail ?? "";

export function NextAttempt({ at }: { at: string }) {
  return Date.parse(at) - Date.now() < 60_000 ? <span className="text-muted">within a minute</span> : <Time at={at} />;
}

const FILTERS = [
  { value: "all", label: "All" },
  { value: "pending", label: "Pending" },
  { value: "failed", label: "Failed" },
] as const;

export function useStateFilter(): DeliveryState | undefined {
  const state = useViewState().oneOf("state", ["all", "pending", "failed"]);
  return state === "all" ? undefined : state;
}

export function StateFilter() {
  const view = useViewState();
  const choose = (state: string) => view.replace({ state: state === "all" ? undefined : state });
  return <Segmented label="Show" value={useStateFilter() ?? "all"} choices={FILTERS} onChange={choose} />;
}

/** The options of a list that grows at its start, and is read a page at a time. */
export const logOptions = <Item,>() => ({
  initialPageParam: undefined as string | undefined,
  getNextPageParam: (page: Page<Item>) => page.nextCursor,
  select: ({ pages }: { pages: Page<Item>[] }) => pages.flatMap(({ items }) => items),
  placeholderData: keepPreviousData,
  gcTime: 0,
  refetchInterval: IDLE_MILLIS,
});
