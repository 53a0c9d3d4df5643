import type { StatisticsFilter, StatisticsScope } from "@tarpon/shared/contracts";
import { useViewState } from "@/shell/view-state.ts";
import { useNow } from "@/ui/time.tsx";
import { isPeriod, type Period, spanOf } from "./period.ts";

export interface Filter {
  period: Period;
  /** A view with a point for each day cannot show all time. */
  charted: boolean;
  /** For the views that know no tags. */
  scope: StatisticsScope;
  query: StatisticsFilter;
  /** The filter as an address holds it, to take to another view. */
  address: Record<string, string | string[] | undefined>;
}

/** The filter that the views share. `usual` is the view's period when the address names none. */
export function useFilter(usual: Period, { charted = false } = {}): Filter {
  const view = useViewState();
  const now = useNow(60_000);
  const days = { from: view.get("from"), to: view.get("to") };
  const named = view.get("period");
  const chosen = isPeriod(named) && named !== "dates" ? named : usual;
  const period = days.from || days.to ? "dates" : charted && chosen === "all" ? "365d" : chosen;
  const matrix = view.get("matrix");
  // One matrix takes the place of the search box, whose words must not go on filtering unseen.
  const names = { matrix, search: matrix ? undefined : view.get("search"), environment: view.get("environment") };
  const scope = { ...spanOf(period, days, now), ...names };
  const tags = view.all("tag");
  return {
    period,
    charted,
    scope,
    query: { ...scope, tags, tagMatch: view.oneOf("match", ["any", "all"]) },
    address: { ...(period === "dates" ? days : { period }), ...names, tag: tags, match: view.get("match") },
  };
}

/** What goes along from one view to the next. */
export const FILTER_NAMES = ["period", "from", "to", "matrix", "search", "environment", "tag", "match"];
