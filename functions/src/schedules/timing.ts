import { type DueTimes, SHOWN_DUE_TIMES, type Timing } from "@tarpon/shared/contracts";
import { messageOf } from "@tarpon/shared/problems";
import { Cron } from "croner";
import cronstrue from "cronstrue";
import { ApiError } from "../http/errors.ts";

/** With this rule a time of day that the clocks skip is due when they have jumped, and one that they repeat is due once. */
const OPTIONS = { mode: "5-part", fixedTimeRule: "no-wildcard" } as const;

/** The next times later than `after`: at least one. */
export function timesAfter({ cron, timeZone }: Timing, after: Date, count = 1): [Date, ...Date[]] {
  let times: Date[];
  try {
    times = new Cron(cron, { ...OPTIONS, timezone: timeZone }).nextRuns(count, after);
  } catch (error) {
    throw new ApiError("invalid_request", `cron: ${messageOf(error).replace(/^Cron\w+: /, "")}`);
  }
  const [first, ...others] = times;
  if (!first) throw new ApiError("invalid_request", "cron: there is no such day, so it would never be due");
  return [first, ...others];
}

export function inWords(cron: string): string {
  try {
    return cronstrue.toString(cron, { use24HourTimeFormat: true });
  } catch {
    return cron;
  }
}

export const dueTimesOf = (timing: Timing, after = new Date()): DueTimes => ({
  description: inWords(timing.cron),
  nextTimes: timesAfter(timing, after, SHOWN_DUE_TIMES).map((time) => time.toISOString()),
});
