// Days are the browser's own, since "overnight" is a local matter.

export const PERIODS = {
  "24h": "Last 24 hours",
  "7d": "Last 7 days",
  "30d": "Last 30 days",
  "90d": "Last 90 days",
  "365d": "Last 365 days",
  all: "All time",
  dates: "Between dates",
};
export type Period = keyof typeof PERIODS;

export const isPeriod = (text: string | undefined): text is Period => Object.hasOwn(PERIODS, text ?? "");

const HOUR = 3_600_000;

/** Midnight at the start of a day such as `2026-03-29`, `later` days on. Undefined for what is no day. */
export function startOfDay(day: string | undefined, later = 0): Date | undefined {
  const start = new Date(`${day}T00:00`);
  // A year is typed a digit at a time, and 0002 is not yet one.
  if (!/^[12]\d{3}-\d\d-\d\d$/.test(day ?? "") || dayOf(start) !== day) return undefined;
  return new Date(start.getFullYear(), start.getMonth(), start.getDate() + later);
}

export function dayOf(moment: Date): string {
  const twoDigits = (value: number) => String(value).padStart(2, "0");
  return `${moment.getFullYear()}-${twoDigits(moment.getMonth() + 1)}-${twoDigits(moment.getDate())}`;
}

export interface Span {
  from?: string;
  to?: string;
}

/** Both of `days` are included. The result changes at most once an hour, so it can be part of a query's key. */
export function spanOf(period: Period, days: Span, now: number): Span {
  if (period === "all") return {};
  if (period === "dates") {
    // Days in the wrong order would match nothing, and "nothing failed" reads as good news.
    const isReversed = Number(startOfDay(days.from)) > Number(startOfDay(days.to));
    const [first, last] = isReversed ? [days.to, days.from] : [days.from, days.to];
    return { from: startOfDay(first)?.toISOString(), to: startOfDay(last, 1)?.toISOString() };
  }
  if (period === "24h") return { from: new Date(Math.floor(now / HOUR - 24) * HOUR).toISOString() };
  return { from: startOfDay(dayOf(new Date(now)), 1 - Number.parseInt(period, 10))?.toISOString() };
}

export const localTimeZone = () => Intl.DateTimeFormat().resolvedOptions().timeZone;
