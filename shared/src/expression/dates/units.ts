import { ChronoField, ChronoUnit } from "@js-joda/core";
import { type LocalDateTime, quoteValue, ValueError } from "../../message/index.ts";
import type { Zoned } from "./model.ts";
import { atWallClock, dateTimeOfEpochNanos, epochNanosOf, inZone, toUtc } from "./zones.ts";

export interface Unit {
  /** As Java's `ChronoUnit` prints it. */
  name: string;
  /** Units of the calendar have a length in months, or none of their own. */
  nanos?: bigint;
  calendar?: ChronoUnit;
  field?: ChronoField;
}

const SECOND = 1_000_000_000n;
const DAY = 86_400n * SECOND;

export const UNITS = {
  Years: { name: "Years", calendar: ChronoUnit.YEARS, field: ChronoField.YEAR },
  Months: { name: "Months", calendar: ChronoUnit.MONTHS, field: ChronoField.MONTH_OF_YEAR },
  Weeks: { name: "Weeks", nanos: 7n * DAY, calendar: ChronoUnit.WEEKS },
  Days: { name: "Days", nanos: DAY, calendar: ChronoUnit.DAYS, field: ChronoField.DAY_OF_MONTH },
  Hours: { name: "Hours", nanos: 3600n * SECOND, field: ChronoField.HOUR_OF_DAY },
  Minutes: { name: "Minutes", nanos: 60n * SECOND, field: ChronoField.MINUTE_OF_HOUR },
  Seconds: { name: "Seconds", nanos: SECOND, field: ChronoField.SECOND_OF_MINUTE },
  Millis: { name: "Millis", nanos: 1_000_000n, field: ChronoField.MILLI_OF_SECOND },
  Micros: { name: "Micros", nanos: 1000n, field: ChronoField.MICRO_OF_SECOND },
  Nanos: { name: "Nanos", nanos: 1n, field: ChronoField.NANO_OF_SECOND },
} as const satisfies Record<string, Unit>;

export type FieldUnit = Unit & { field: ChronoField };

const BY_SYMBOL = new Map<string, FieldUnit>([
  ["Y", UNITS.Years],
  ["M", UNITS.Months],
  ["D", UNITS.Days],
  ["h", UNITS.Hours],
  ["m", UNITS.Minutes],
  ["s", UNITS.Seconds],
  ["ms", UNITS.Millis],
  ["mc", UNITS.Micros],
  ["ns", UNITS.Nanos],
]);

export function unitOf(symbol: string): FieldUnit {
  const unit = BY_SYMBOL.get(symbol);
  if (!unit) throw new ValueError(`${quoteValue(symbol)} is not one of the units ${[...BY_SYMBOL.keys()].join(" ")}.`);
  return unit;
}

/** Months and years stop at the month's end. */
export function plus(dateTime: LocalDateTime, amount: bigint, { calendar, nanos = 0n }: Unit): LocalDateTime {
  if (calendar) return dateTime.plus(Number(amount), calendar);
  return dateTimeOfEpochNanos(epochNanosOf(dateTime) + amount * nanos);
}

/** Days and longer units keep the wall clock when the offset changes; shorter ones are time elapsed. */
export function plusInZone(value: Zoned, amount: bigint, unit: Unit): Zoned {
  if (unit.calendar) return atWallClock(plus(value.local, amount, unit), value.zone, value.offset);
  return inZone(plus(toUtc(value), amount, unit), value.zone);
}

/** Whole units, cut toward zero. */
export function between(start: LocalDateTime, end: LocalDateTime, { name, calendar, nanos }: Unit): bigint {
  if (!nanos) return BigInt(start.until(end, calendar as ChronoUnit));
  const count = (epochNanosOf(end) - epochNanosOf(start)) / nanos;
  if (BigInt.asIntN(64, count) !== count) throw new ValueError(`The number of ${name} does not fit in 64 bits.`);
  return count;
}
