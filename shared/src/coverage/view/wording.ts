import {
  type Caveat,
  type CoverageFilter,
  type DictionaryCoverage,
  MAX_COVERED_RUNS,
  type RunCaveat,
} from "../../contracts/coverage.ts";
import { formatCount, plural } from "../../report/wording.ts";
import type { CoverageState } from "./states.ts";

export const FILTER_NAMES: Record<CoverageFilter, string> = {
  all: "Everything",
  unchecked: "Seen but never checked",
  never: "Never sent or seen",
  checked: "Checked",
  sent: "Sent",
  seen: "Seen",
};

export const STATE_NAMES: Record<CoverageState, string> = {
  checked: "Checked",
  presence: "Presence only",
  unchecked: "Seen, not checked",
  sent: "Sent",
  absent: "Absence only",
  never: "Never",
};

const CAVEATS: Record<RunCaveat, [effect: string, reason: string]> = {
  pending: ["not included yet", "still being counted"],
  unfinished: ["not included", "not finished"],
  neverRan: ["not included", "never started"],
  removed: ["not included", "the report was removed before it was counted"],
  unreadable: ["not included", "the report could not be read"],
  tooMany: ["not included", `only the newest are added up, ${formatCount(MAX_COVERED_RUNS)} at most`],
  gaps: ["included in part", "the report has gaps"],
  cutShort: ["included in part", "too large to count whole"],
  fake: ["included in part", "a fake service's messages count for nothing"],
};

export function describeCaveat({ kind, count }: Caveat): string {
  const [effect, reason] = CAVEATS[kind];
  return `${plural(count, "run")} ${count === 1 ? "is" : "are"} ${effect}: ${reason}.`;
}

export function doubtAbout({ name, outline, runsOnOtherVersions: others }: DictionaryCoverage): string | undefined {
  if (!outline)
    return `${name} is missing or too large, so it has no totals or enum values: only what was met is listed.`;
  if (others === 0) return undefined;
  return `${plural(others, "run")} had another version of ${name}. All are measured against the newest run's.`;
}

/** Never rounds to 0% or 100%. */
export function formatShare(part: number, total: number): string {
  if (total === 0) return "";
  if (part === 0 || part === total) return part === 0 ? "0%" : "100%";
  const percent = (100 * part) / total;
  if (percent < 0.1) return "<0.1%";
  return percent < 9.95 ? `${percent.toFixed(1)}%` : `${Math.min(99, Math.round(percent))}%`;
}

/** To the three digits that a histogram keeps. */
export function formatLatency(micros: number): string {
  if (micros < 1000) return `${micros} µs`;
  return micros < 999_500 ? `${(micros / 1e3).toPrecision(3)} ms` : `${(micros / 1e6).toPrecision(3)} s`;
}
