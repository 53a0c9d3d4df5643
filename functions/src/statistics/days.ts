import { MAX_CHARTED_DAYS } from "@tarpon/shared/contracts";
import { sql } from "drizzle-orm";
import { texts } from "../db/rows.ts";
import { ApiError } from "../http/errors.ts";

// Days are worked out here, because databases differ in the time zones that they know.

const DAY = 86_400_000;
const MINUTE = 60_000;

/** Gives an instant as a clock in the zone shows it: `2025-01-31 23:59:59`. */
export function clockOf(timeZone: string): (millis: number) => string {
  const format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  return (millis) => {
    const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d+):(\d+)/.exec(format.format(millis)) ?? [];
    const offset = (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * MINUTE;
    return new Date(millis + offset).toISOString().slice(0, 19).replace("T", " ");
  };
}

const dateAt = (millis: number) => new Date(millis).toISOString().slice(0, 10);

/** The first instant of a date, which is not midnight where the clocks skip that. `likely` saves the search. */
function startOf(date: string, clock: (millis: number) => string, likely?: number): number {
  if (likely !== undefined && clock(likely) >= date && clock(likely - MINUTE) < date) return likely;
  let [before, within] = [Date.parse(date) - DAY, Date.parse(date) + DAY];
  while (within - before > MINUTE) {
    const middle = before + Math.floor((within - before) / 2 / MINUTE) * MINUTE;
    if (clock(middle) >= date) within = middle;
    else before = middle;
  }
  return within;
}

export interface Days {
  from: string;
  to: string;
  /** Each date that the period touches, and when it starts. */
  dates: string[];
  starts: string[];
}

export function daysOf(query: { from?: string; to?: string; timeZone: string }, usualDays: number): Days {
  const clock = clockOf(query.timeZone);
  const midnightOf = (millis: number) => Date.parse(clock(millis).slice(0, 10));
  const to = query.to ? Date.parse(query.to) : startOf(dateAt(midnightOf(Date.now()) + DAY), clock);
  const last = midnightOf(to - 1);
  const from = query.from ? Date.parse(query.from) : startOf(dateAt(last - (usualDays - 1) * DAY), clock);
  if (from >= to) throw new ApiError("invalid_request", `from: must be before ${query.to ? "to" : "the end of today"}`);
  const first = midnightOf(from);
  const length = (last - first) / DAY + 1;
  if (length > MAX_CHARTED_DAYS) {
    throw new ApiError(
      "invalid_request",
      `from: this view takes ${MAX_CHARTED_DAYS} days at most, and the period has ${length}`,
    );
  }
  const dates = Array.from({ length }, (_, index) => dateAt(first + index * DAY));
  let start: number | undefined;
  const starts = dates.map((date) => {
    start = startOf(date, clock, start === undefined ? undefined : start + DAY);
    return new Date(start).toISOString();
  });
  return { from: new Date(from).toISOString(), to: new Date(to).toISOString(), dates, starts };
}

/** The index in `dates` of the day on which a run began. */
export const dayOfRun = ({ starts }: Days) => sql`width_bucket(r.ran_at, (select ${texts(starts)}::timestamptz[])) - 1`;
