import { type HelpEntry, searchHelp, type Topic } from "@tarpon/shared/help";
import { useDeferredValue, useMemo } from "react";
import { nameOf, type Origin } from "@/features/dictionaries/loading.ts";
import { formatSize } from "@/ui/format.ts";
import { MAX_SEARCHED_BYTES, useDictionaries, withinBudget } from "./queries.ts";

const NAMED = 3;

function namesOf(origins: readonly Origin[]): string {
  const names = origins.slice(0, NAMED).map(nameOf).join(", ");
  return origins.length > NAMED ? `${names} and ${origins.length - NAMED} more` : names;
}

/** What a query finds. The dictionaries in `origins` are loaded for it, and their entries join as each arrives. */
export function useHelpSearch(query: string, topics: readonly Topic[], origins: readonly Origin[]) {
  const searched = withinBudget(origins);
  const { loaded, failed, isPending } = useDictionaries(searched);
  const arrived = useDeferredValue(loaded.map(([name]) => name).join("\n"));
  const settledQuery = useDeferredValue(query);
  // biome-ignore lint/correctness/useExhaustiveDependencies: `arrived` stands for `loaded`, which is new at each render
  const entries: HelpEntry[] = useMemo(() => searchHelp(settledQuery, topics, loaded), [settledQuery, topics, arrived]);

  const skipped = origins.filter((origin) => !searched.includes(origin));
  const gaps = [
    failed.length > 0 && `Could not load ${namesOf(failed)}.`,
    skipped.length > 0 &&
      `A search covers ${formatSize(MAX_SEARCHED_BYTES)} of dictionaries. To search ${namesOf(skipped)}, choose one above.`,
  ];
  return {
    entries,
    isLoading: isPending,
    isPending: isPending || settledQuery !== query,
    gaps: gaps.filter(Boolean).join(" "),
  };
}
