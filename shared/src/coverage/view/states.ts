import type { Counts, CoverageFilter, Share } from "../../contracts/coverage.ts";

export const FILTERS: Record<CoverageFilter, (counts: Counts) => boolean> = {
  all: () => true,
  unchecked: ({ seen, checked }) => seen > 0 && checked === 0,
  never: ({ sent, seen, checked }) => sent + seen + checked === 0,
  checked: ({ checked }) => checked > 0,
  sent: ({ sent }) => sent > 0,
  seen: ({ seen }) => seen > 0,
};

export type CoverageState = "checked" | "presence" | "unchecked" | "sent" | "absent" | "never";

/** The furthest that a thing has got. */
export function stateOf({ sent, seen, checked, presence }: Counts): CoverageState {
  if (checked > 0) return "checked";
  if (seen > 0) return presence > 0 ? "presence" : "unchecked";
  if (sent > 0) return "sent";
  return presence > 0 ? "absent" : "never";
}

export const untouched = (total: number): Share => ({
  total,
  sent: 0,
  seen: 0,
  checked: 0,
  unchecked: 0,
  never: total,
});

/** Moves one of the share's untouched things to where its counts put it. */
export function touch(share: Share, counts: Counts): void {
  if (FILTERS.never(counts)) return;
  share.never--;
  for (const name of ["sent", "seen", "checked", "unchecked"] as const) if (FILTERS[name](counts)) share[name]++;
}

export function addShare(sum: Share, share: Share): void {
  for (const name of Object.keys(sum) as (keyof Share)[]) sum[name] += share[name];
}
