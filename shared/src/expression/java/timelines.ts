import { asDateTime, type LocalDateTime, type Value, ValueError } from "../../message/index.ts";
import type { ParameterTypes } from "../calls/parameters.ts";
import { now } from "../dates/clock.ts";
import type { Zoned } from "../dates/model.ts";
import { between, plusInZone, UNITS, type Unit } from "../dates/units.ts";
import { atWallClock, epochNanosOf, fixedZone, inZone, toUtc, UTC } from "../dates/zones.ts";
import { type JavaMember, method, staticMethod } from "./declaration.ts";
import { durationObject, instantObject, monthObject, weekdayObject, zonedObject } from "./time-values.ts";

// The members that the five classes of moments share. Each class says how it maps to a zoned time and back.

type Moment = "LocalDate" | "LocalTime" | "LocalDateTime" | "Instant" | "ZonedDateTime";

interface Timeline<Owner extends Moment> {
  owner: Owner;
  units: Unit[];
  toZoned(value: ParameterTypes[Owner]): Zoned;
  ofZoned(value: Zoned): Value;
}

/** Marks a value that has no zone, for the formats that print one only where there is one. */
export const NO_ZONE = fixedZone(0);

const { Years, Months, Weeks, Days, Hours, Minutes, Seconds, Millis, Micros, Nanos } = UNITS;
const DATE_UNITS = [Years, Months, Weeks, Days];
const TIME_UNITS = [Hours, Minutes, Seconds, Millis, Micros, Nanos];
const ALL_UNITS = [...DATE_UNITS, ...TIME_UNITS];

type Part = [
  name: string,
  get: (local: LocalDateTime) => number,
  set: (local: LocalDateTime, to: number) => LocalDateTime,
];

const DATE_PARTS: Part[] = [
  ["Year", (local) => local.year(), (local, to) => local.withYear(to)],
  ["Month", (local) => local.monthValue(), (local, to) => local.withMonth(to)],
  ["DayOfMonth", (local) => local.dayOfMonth(), (local, to) => local.withDayOfMonth(to)],
  ["DayOfYear", (local) => local.dayOfYear(), (local, to) => local.withDayOfYear(to)],
];
const TIME_PARTS: Part[] = [
  ["Hour", (local) => local.hour(), (local, to) => local.withHour(to)],
  ["Minute", (local) => local.minute(), (local, to) => local.withMinute(to)],
  ["Second", (local) => local.second(), (local, to) => local.withSecond(to)],
  ["Nano", (local) => local.nano(), (local, to) => local.withNano(to)],
];

function truncated(local: LocalDateTime, { name, nanos }: Unit): LocalDateTime {
  if (!nanos || nanos > Days.nanos) throw new ValueError(`A time cannot be truncated to ${name}.`);
  return local.minusNanos(local.toLocalTime().toNanoOfDay() % Number(nanos));
}

function membersOf<Owner extends Moment>({ owner, units, toZoned, ofZoned }: Timeline<Owner>): JavaMember[] {
  type Self = ParameterTypes[Owner];
  // Typed as Object, since the compiler cannot read a signature with a class that varies.
  const pair = owner as string as "Object";
  const supported = (unit: Unit) => {
    if (units.includes(unit)) return unit;
    throw new ValueError(`${owner} has no ${unit.name}.`);
  };
  const add = (self: Self, amount: bigint, unit: Unit) => ofZoned(plusInZone(toZoned(self), amount, supported(unit)));
  const change = (self: Self, changed: (local: LocalDateTime) => LocalDateTime) => {
    const { local, zone, offset } = toZoned(self);
    return ofZoned(atWallClock(changed(local), zone, offset));
  };
  const nanosOf = (self: unknown) => epochNanosOf(toUtc(toZoned(self as Self)));
  const until = (self: unknown, other: unknown, unit: Unit) => {
    const [start, end] = [toZoned(self as Self), toZoned(other as Self)];
    if (supported(unit).calendar) return between(start.local, inZone(toUtc(end), start.zone).local, unit);
    return between(toUtc(start), toUtc(end), unit);
  };
  const [hasDate, hasTime] = [units.includes(Years), units.includes(Hours)];
  const parts = [...(hasDate ? DATE_PARTS : []), ...(hasTime && owner !== "Instant" ? TIME_PARTS : [])];
  const namedUnits =
    owner === "Instant" ? [Seconds, Millis, Nanos] : units.filter((unit) => unit !== Millis && unit !== Micros);

  const members = [
    staticMethod(owner, "now", "zone?: ZoneId", (zone = UTC) => ofZoned(inZone(now(), zone))),
    method(owner, "isBefore", `other: ${pair}`, (self, other) => nanosOf(self) < nanosOf(other)),
    method(owner, "isAfter", `other: ${pair}`, (self, other) => nanosOf(self) > nanosOf(other)),
    method(owner, "isEqual", `other: ${pair}`, (self, other) => nanosOf(self) === nanosOf(other)),
    method(owner, "compareTo", `other: ${pair}`, (self, other) => Math.sign(Number(nanosOf(self) - nanosOf(other)))),
    method(owner, "until", `end: ${pair}, unit: ChronoUnit`, until),
    method("ChronoUnit", "between", `start: ${pair}, end: ${pair}`, (unit, start, end) => until(start, end, unit)),
    method(owner, "format", "formatter: DateTimeFormatter", (self, formatter) => formatter.format(toZoned(self))),
    method("DateTimeFormatter", "format", `value: ${pair}`, (formatter, value) =>
      formatter.format(toZoned(value as Self)),
    ),
    ...parts.flatMap(([name, get, set]) => [
      method(owner, name === "Month" ? "getMonthValue" : `get${name}`, "", (self) => get(toZoned(self).local)),
      method(owner, `with${name}`, "value: int", (self, to) => change(self, (local) => set(local, to))),
    ]),
  ];
  for (const [verb, sign] of [
    ["plus", 1n],
    ["minus", -1n],
  ] as const) {
    members.push(
      ...namedUnits.map((unit) =>
        method(owner, verb + unit.name, "amount: long", (self, amount) => add(self, sign * amount, unit)),
      ),
      method(owner, verb, "amount: long, unit: ChronoUnit", (self, amount, unit) => add(self, sign * amount, unit)),
    );
    if (hasTime)
      members.push(method(owner, verb, "duration: Duration", (self, nanos) => add(self, sign * nanos, Nanos)));
  }
  if (hasDate) {
    members.push(
      method(owner, "getDayOfWeek", "", (self) => weekdayObject(toZoned(self).local.dayOfWeek().value())),
      method(owner, "getMonth", "", (self) => monthObject(toZoned(self).local.monthValue())),
    );
  }
  if (hasTime) {
    members.push(
      method(owner, "truncatedTo", "unit: ChronoUnit", (self, unit) => change(self, (local) => truncated(local, unit))),
      staticMethod("Duration", "between", `start: ${pair}, end: ${pair}`, (start, end) =>
        durationObject(nanosOf(end) - nanosOf(start)),
      ),
    );
  }
  return members;
}

const unzoned = (value: Parameters<typeof asDateTime>[0]) => inZone(asDateTime(value), NO_ZONE);

export const TIMELINE_MEMBERS = [
  ...membersOf({ owner: "LocalDateTime", units: ALL_UNITS, toZoned: unzoned, ofZoned: ({ local }) => local }),
  ...membersOf({
    owner: "LocalDate",
    units: DATE_UNITS,
    toZoned: unzoned,
    ofZoned: ({ local }) => local.toLocalDate(),
  }),
  ...membersOf({
    owner: "LocalTime",
    units: TIME_UNITS,
    toZoned: unzoned,
    ofZoned: ({ local }) => local.toLocalTime(),
  }),
  ...membersOf({ owner: "ZonedDateTime", units: ALL_UNITS, toZoned: (value) => value, ofZoned: zonedObject }),
  ...membersOf({
    owner: "Instant",
    units: [Days, ...TIME_UNITS],
    toZoned: (utc) => inZone(utc, UTC),
    ofZoned: (value) => instantObject(toUtc(value)),
  }),
];
