import { dateTimeOfEpochMillis, type LocalDateTime } from "../../message/index.ts";

let latest: { millis: number; dateTime: LocalDateTime } | undefined;

/** In UTC, to the millisecond: what a FIX timestamp carries, so that a time that was sent equals its echo. */
export function now(): LocalDateTime {
  const millis = Date.now();
  if (latest?.millis !== millis) latest = { millis, dateTime: dateTimeOfEpochMillis(millis) };
  return latest.dateTime;
}

export const steadyNanos = () => BigInt(Math.round(performance.now() * 1e6));

/** The steady clock adds the microseconds, unless the wall clock has been set since the process began. */
export function epochNanosNow(): bigint {
  const millis = Date.now();
  const finer = performance.timeOrigin + performance.now();
  return BigInt(Math.round((Math.abs(finer - millis) < 2 ? finer : millis) * 1000)) * 1000n;
}
