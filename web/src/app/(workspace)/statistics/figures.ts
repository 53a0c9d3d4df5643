import type { Totals } from "@tarpon/shared/contracts";
import { formatCount } from "@tarpon/shared/report";

export type CaseCounts = Pick<Totals, "passed" | "conditionallyPassed" | "failed"> & { notRun?: number };

export const allCases = ({ passed, conditionallyPassed, failed, notRun = 0 }: CaseCounts) =>
  passed + conditionallyPassed + failed + notRun;

/** Out of the planned cases, and rounded down: it is 100% only if every one of them passed. */
export function passRate(counts: CaseCounts): string {
  if (allCases(counts) === 0) return "–";
  return `${Math.floor((1000 * (counts.passed + counts.conditionallyPassed)) / allCases(counts)) / 10}%`;
}

/** The worst first, as a narrow column cuts off the end. */
export function describeCounts({ passed, conditionallyPassed, failed, notRun = 0 }: CaseCounts): string {
  const counts = Object.entries({ failed, "not run": notRun, conditional: conditionallyPassed, passed });
  return (
    counts.flatMap(([words, count]) => (count > 0 ? `${formatCount(count)} ${words}` : [])).join(", ") || "No cases"
  );
}

const NOTABLE_SHARE = 0.1;
const NOTABLE_SECONDS = 0.05;

/** How a duration has moved. A small change is noise, and counts as steady. */
export function trendOf(earlier: number, recent: number): { way: "slower" | "faster" | "steady"; label: string } {
  const change = recent - earlier;
  if (Math.abs(change) < Math.max(NOTABLE_SECONDS, NOTABLE_SHARE * earlier)) return { way: "steady", label: "Steady" };
  const way = change > 0 ? "slower" : "faster";
  if (earlier === 0) return { way, label: "Slower" };
  return { way, label: `${formatCount(Math.round((100 * Math.abs(change)) / earlier))}% ${way}` };
}

const DAY = new Intl.DateTimeFormat("en-GB", { weekday: "short", day: "numeric", month: "short", year: "numeric" });
const SHORT_DAY = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short" });
const CLOCK = new Intl.DateTimeFormat("en-GB", { timeStyle: "short" });

const noonOf = (day: string) => new Date(`${day}T12:00`);
export const formatDay = (day: string) => DAY.format(noonOf(day)).replace(",", "");
export const formatShortDay = (day: string) => SHORT_DAY.format(noonOf(day));

/** "3 Mar 02:14", with the year if it is not the present one. */
export function formatTime(at: string | number): string {
  const moment = new Date(at);
  const year = moment.getFullYear() === new Date().getFullYear() ? "" : ` ${moment.getFullYear()}`;
  return `${SHORT_DAY.format(moment)}${year} ${CLOCK.format(moment)}`;
}
