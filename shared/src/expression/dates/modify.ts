import { type LocalDateTime, quoteValue, ValueError } from "../../message/index.ts";
import { memoized } from "../memo.ts";
import { spend } from "../work.ts";
import type { Zone, Zoned } from "./model.ts";
import { plusInZone, unitOf } from "./units.ts";
import { atWallClock, inZone, toUtc, UTC } from "./zones.ts";

export const WEEKDAYS = ["MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY", "SATURDAY", "SUNDAY"];
const STEP = /^([A-Za-z]+)\s*([-+=])\s*([-+]?\d{1,18})$/;
const MOST_STEPS = 100;

function readStep(text: string): (value: Zoned) => Zoned {
  const [, symbol = "", operator, digits = ""] = STEP.exec(text) ?? [];
  if (!operator) throw new ValueError(`${quoteValue(text)} is not a step of a modify pattern, such as D+1 or h=9.`);
  const [unit, amount] = [unitOf(symbol), BigInt(digits)];
  if (operator !== "=") return (value) => plusInZone(value, operator === "-" ? -amount : amount, unit);
  return ({ local, zone, offset }) => {
    const range = local.range(unit.field);
    if (!range.isValidValue(Number(amount))) {
      throw new ValueError(`In ${text}, the value must be from ${range.minimum()} to ${range.maximum()}.`);
    }
    return atWallClock(local.with(unit.field, Number(amount)), zone, offset);
  };
}

const stepsOf = memoized((pattern) => {
  const steps = pattern.split(":", MOST_STEPS + 1).map((step) => step.trim());
  if (steps.length > MOST_STEPS) throw new ValueError(`A modify pattern may have ${MOST_STEPS} steps at most.`);
  return steps.filter(Boolean).map(readStep);
});

export const modifyInZone = (utc: LocalDateTime, pattern: string, zone: Zone): Zoned => {
  const steps = stepsOf(pattern);
  spend(steps.length * 100);
  return steps.reduce((value, step) => step(value), inZone(utc, zone));
};

/** Applies a pattern such as `D+1:h=9` to the wall clock in `zone`. Takes and gives UTC. */
export const modifyDateTime = (utc: LocalDateTime, pattern = "", zone = UTC): LocalDateTime =>
  pattern ? toUtc(modifyInZone(utc, pattern, zone)) : utc;

const plusDays = ({ local, zone, offset }: Zoned, days: number) =>
  toUtc(atWallClock(local.plusDays(days), zone, offset));

/** A result on a weekend moves on to Monday, or back to Friday if the pattern went back. */
export function modifyPastWeekend(utc: LocalDateTime, pattern: string, zone = UTC): LocalDateTime {
  const result = modifyInZone(utc, pattern, zone);
  const weekday = result.local.dayOfWeek().value();
  if (weekday < 6) return toUtc(result);
  return plusDays(result, toUtc(result).isBefore(utc) ? 5 - weekday : 8 - weekday);
}

function weekendOf(names: string[]): Set<number> {
  const days = (names.length ? names : WEEKDAYS.slice(5)).map((name) => {
    const day = WEEKDAYS.indexOf(name.trim().toUpperCase());
    if (day < 0) throw new ValueError(`${quoteValue(name)} is not a day of the week, such as SUNDAY.`);
    return day;
  });
  const weekend = new Set(days);
  if (weekend.size === 7) throw new ValueError("A week needs a business day.");
  return weekend;
}

/** Each weekend day from the start to the result, both included, pushes the result a day further. */
export function modifyInBusinessDays(utc: LocalDateTime, pattern: string, days: string[], zone = UTC): LocalDateTime {
  const weekend = weekendOf(days);
  const start = inZone(utc, zone).local;
  const result = modifyInZone(utc, pattern, zone);
  const direction = toUtc(result).isBefore(utc) ? -1 : 1;
  const span = Math.abs(result.local.toLocalDate().toEpochDay() - start.toLocalDate().toEpochDay());
  const perWeek = 7 - weekend.size;
  let walked = Math.floor(span / perWeek) * 7;
  let weekday = start.dayOfWeek().ordinal();
  for (let left = span % perWeek; weekend.has(weekday) || left-- > 0; walked++) weekday = (weekday + direction + 7) % 7;
  return plusDays(result, (walked - span) * direction);
}
