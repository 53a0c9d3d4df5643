import {
  asDateTime,
  dateTimeOfEpochMillis,
  epochMillisOf,
  LocalDate,
  LocalDateTime,
  LocalTime,
  parseScalar,
  ValueError,
} from "../../message/index.ts";
import { JavaObject } from "../calls/parameters.ts";
import { now } from "../dates/clock.ts";
import { isoTime, parseIso, parseIsoWithOffset } from "../dates/iso.ts";
import type { DatePattern, Zone, Zoned } from "../dates/model.ts";
import { WEEKDAYS } from "../dates/modify.ts";
import { datePatternOf, zonedOf } from "../dates/pattern.ts";
import { MONTHS } from "../dates/pattern-fields.ts";
import { UNITS } from "../dates/units.ts";
import {
  atWallClock,
  dateTimeOfEpochNanos,
  epochSecondOf,
  fixedZone,
  inZone,
  toUtc,
  UTC,
  zoneOf,
} from "../dates/zones.ts";
import { constants, method, methods, staticMethod, statics } from "./declaration.ts";
import {
  durationObject,
  instantObject,
  instantText,
  monthObject,
  offsetId,
  regionSuffix,
  weekdayObject,
  zonedObject,
  zoneObject,
} from "./time-values.ts";
import { NO_ZONE, TIMELINE_MEMBERS } from "./timelines.ts";

const { Days, Hours, Minutes, Seconds, Millis, Nanos } = UNITS;

const formatterObject = (pattern: DatePattern, text: string) => new JavaObject("DateTimeFormatter", pattern, text);
const isoLocal = ({ local }: Zoned) => `${local.toLocalDate()}T${isoTime(local)}`;
const anyOffset = (value: Zoned) => (value.zone === NO_ZONE ? "" : offsetId(value));
const anyZone = (value: Zoned) => anyOffset(value) + regionSuffix(value);
const parserOf = (type: "LocalDate" | "LocalTime") => (text: string) => ({
  local: asDateTime(parseScalar(text, type) as LocalDate | LocalTime),
  zone: undefined,
});

const ISO_FORMATS: Record<string, DatePattern> = {
  BASIC_ISO_DATE: {
    format: (value) => datePatternOf("uuuuMMdd").format(value) + anyOffset(value).replace(":", ""),
    parse: parserOf("LocalDate"),
  },
  ISO_LOCAL_DATE: { format: ({ local }) => `${local.toLocalDate()}`, parse: parserOf("LocalDate") },
  ISO_DATE: { format: (value) => value.local.toLocalDate() + anyOffset(value), parse: parserOf("LocalDate") },
  ISO_LOCAL_TIME: { format: ({ local }) => isoTime(local), parse: parserOf("LocalTime") },
  ISO_TIME: { format: (value) => isoTime(value.local) + anyOffset(value), parse: parserOf("LocalTime") },
  ISO_LOCAL_DATE_TIME: { format: isoLocal, parse: parseIso },
  ISO_DATE_TIME: { format: (value) => isoLocal(value) + anyZone(value), parse: parseIso },
  ISO_OFFSET_DATE_TIME: { format: (value) => isoLocal(value) + offsetId(value), parse: parseIsoWithOffset },
  ISO_INSTANT: { format: (value) => instantText(toUtc(value)), parse: parseIsoWithOffset },
};

const withZone = ({ format, parse }: DatePattern, zone: Zone): DatePattern => ({
  format: (value) => format(value.zone === NO_ZONE ? atWallClock(value.local, zone) : inZone(toUtc(value), zone)),
  parse(text) {
    const parsed = parse(text);
    return { local: parsed.local, zone: parsed.zone ?? zone };
  },
});

const enumOf = (names: string[], make: (ordinal: number) => JavaObject) =>
  Object.fromEntries(names.map((name, index) => [name, make(index + 1)]));
const ofEpochSecond = (seconds: bigint, nanos = 0n) => dateTimeOfEpochNanos(seconds * Seconds.nanos + nanos);
const dateTimeOf = (year: number, month: number, day: number, hour: number, minute: number, second = 0, nano = 0) =>
  LocalDateTime.of(LocalDate.of(year, month, day), LocalTime.of(hour, minute, second, nano));
const utcAt = (local: LocalDateTime, zone: Zone) => toUtc(atWallClock(local, zone));

function wholeUnits(nanos: bigint, unit: bigint): bigint {
  // Java holds whole seconds, rounded down, and counts the longer units from them.
  const fraction = unit < Seconds.nanos ? 0n : ((nanos % Seconds.nanos) + Seconds.nanos) % Seconds.nanos;
  const count = (nanos - fraction) / unit;
  if (BigInt.asIntN(64, count) !== count) throw new ValueError("The duration does not fit in 64 bits.");
  return count;
}

export const TIME_MEMBERS = [
  ...TIMELINE_MEMBERS,
  ...statics("LocalDateTime", {
    "of(year: int, month: int, day: int, hour: int, minute: int, second?: int, nano?: int)": dateTimeOf,
    "of(date: LocalDate, time: LocalTime)": (date, time) => date.atTime(time),
    "parse(text: String, formatter?: DateTimeFormatter)": (text, formatter) =>
      formatter?.parse(text).local ?? parseScalar(text, "LocalDateTime"),
    "ofEpochSecond(seconds: long, nano: long, offset: ZoneId)": (seconds, nano, zone) =>
      inZone(ofEpochSecond(seconds, nano), zone).local,
    "ofInstant(instant: Instant, zone: ZoneId)": (utc, zone) => inZone(utc, zone).local,
  }),
  ...methods("LocalDateTime", {
    "toLocalDate()": (local) => local.toLocalDate(),
    "toLocalTime()": (local) => local.toLocalTime(),
    "toEpochSecond(offset: ZoneId)": (local, zone) => BigInt(epochSecondOf(utcAt(local, zone))),
    "toInstant(offset?: ZoneId)": (local, zone = UTC) => instantObject(utcAt(local, zone)),
    "atZone(zone: ZoneId)": (local, zone) => zonedObject(atWallClock(local, zone)),
    "atOffset(offset: ZoneId)": (local, zone) => zonedObject(atWallClock(local, zone)),
    "getTime()": (local) => BigInt(epochMillisOf(local)),
  }),
  ...statics("Date", { "new()": now, "new(millis: long)": (millis) => dateTimeOfEpochMillis(Number(millis)) }),
  ...statics("LocalDate", {
    "of(year: int, month: int, day: int)": (year, month, day) => LocalDate.of(year, month, day),
    "of(year: int, month: Month, day: int)": (year, month, day) => LocalDate.of(year, month, day),
    "ofEpochDay(day: long)": (day) => LocalDate.ofEpochDay(Number(day)),
    "ofYearDay(year: int, day: int)": (year, day) => LocalDate.ofYearDay(year, day),
    "parse(text: String, formatter?: DateTimeFormatter)": (text, formatter) =>
      formatter?.parse(text).local.toLocalDate() ?? parseScalar(text, "LocalDate"),
  }),
  ...methods("LocalDate", {
    "atStartOfDay()": (date) => date.atStartOfDay(),
    "atStartOfDay(zone: ZoneId)": (date, zone) => zonedObject(atWallClock(date.atStartOfDay(), zone)),
    "atTime(time: LocalTime)": (date, time) => date.atTime(time),
    "atTime(hour: int, minute: int, second?: int, nano?: int)": (date, hour, minute, second = 0, nano = 0) =>
      date.atTime(LocalTime.of(hour, minute, second, nano)),
    "toEpochDay()": (date) => BigInt(date.toEpochDay()),
    "lengthOfMonth()": (date) => date.lengthOfMonth(),
    "lengthOfYear()": (date) => date.lengthOfYear(),
    "isLeapYear()": (date) => date.isLeapYear(),
  }),
  ...constants("LocalTime", {
    MIN: LocalTime.MIN,
    MAX: LocalTime.MAX,
    MIDNIGHT: LocalTime.MIDNIGHT,
    NOON: LocalTime.NOON,
  }),
  ...statics("LocalTime", {
    "of(hour: int, minute: int, second?: int, nano?: int)": (hour, minute, second = 0, nano = 0) =>
      LocalTime.of(hour, minute, second, nano),
    "ofSecondOfDay(seconds: long)": (seconds) => LocalTime.ofSecondOfDay(Number(seconds)),
    "ofNanoOfDay(nanos: long)": (nanos) => LocalTime.ofNanoOfDay(Number(nanos)),
    "parse(text: String, formatter?: DateTimeFormatter)": (text, formatter) =>
      formatter?.parse(text).local.toLocalTime() ?? parseScalar(text, "LocalTime"),
  }),
  ...methods("LocalTime", {
    "atDate(date: LocalDate)": (time, date) => date.atTime(time),
    "toSecondOfDay()": (time) => time.toSecondOfDay(),
    "toNanoOfDay()": (time) => BigInt(time.toNanoOfDay()),
  }),
  ...statics("Instant", {
    "ofEpochMilli(millis: long)": (millis) => instantObject(dateTimeOfEpochNanos(millis * Millis.nanos)),
    "ofEpochSecond(seconds: long, nanos?: long)": (seconds, nanos) => instantObject(ofEpochSecond(seconds, nanos)),
    "parse(text: String)": (text) => instantObject(toUtc(parseIsoWithOffset(text))),
  }),
  ...methods("Instant", {
    "toEpochMilli()": (utc) => BigInt(epochMillisOf(utc)),
    "getEpochSecond()": (utc) => BigInt(epochSecondOf(utc)),
    "getNano()": (utc) => utc.nano(),
    "atZone(zone: ZoneId)": (utc, zone) => zonedObject(inZone(utc, zone)),
    "atOffset(offset: ZoneId)": (utc, zone) => zonedObject(inZone(utc, zone)),
  }),
  ...statics("ZonedDateTime", {
    "of(local: LocalDateTime, zone: ZoneId)": (local, zone) => zonedObject(atWallClock(local, zone)),
    "parse(text: String, formatter?: DateTimeFormatter)": (text, formatter) =>
      zonedObject(formatter ? zonedOf(formatter.parse(text)) : parseIsoWithOffset(text)),
  }),
  ...methods("ZonedDateTime", {
    "withZoneSameInstant(zone: ZoneId)": (value, zone) => zonedObject(inZone(toUtc(value), zone)),
    "withZoneSameLocal(zone: ZoneId)": ({ local, offset }, zone) => zonedObject(atWallClock(local, zone, offset)),
    "toLocalDateTime()": ({ local }) => local,
    "toLocalDate()": ({ local }) => local.toLocalDate(),
    "toLocalTime()": ({ local }) => local.toLocalTime(),
    "toInstant()": (value) => instantObject(toUtc(value)),
    "toEpochSecond()": (value) => BigInt(epochSecondOf(toUtc(value))),
    "getZone()": ({ zone }) => zoneObject(zone),
    "getOffset()": ({ offset }) => zoneObject(fixedZone(offset)),
  }),
  ...statics("ZoneId", {
    "of(id: String)": (id) => zoneObject(zoneOf(id)),
    "systemDefault()": () => zoneObject(zoneOf("UTC")),
  }),
  ...methods("ZoneId", { "getId()": ({ id }) => id }),
  ...constants("ZoneOffset", { UTC: zoneObject(UTC) }),
  ...statics("ZoneOffset", {
    "of(id: String)": (id) => zoneObject(zoneOf(id)),
    "ofHours(hours: int)": (hours) => zoneObject(fixedZone(hours * 3600)),
  }),
  ...constants(
    "DateTimeFormatter",
    Object.fromEntries(Object.entries(ISO_FORMATS).map(([name, format]) => [name, formatterObject(format, name)])),
  ),
  ...statics("DateTimeFormatter", {
    "ofPattern(pattern: String)": (text) => formatterObject(datePatternOf(text), text),
  }),
  ...methods("DateTimeFormatter", {
    "withZone(zone: ZoneId)": (format, zone) => formatterObject(withZone(format, zone), `a format in ${zone.id}`),
  }),
  ...constants("Duration", { ZERO: durationObject(0n) }),
  ...[Days, Hours, Minutes, Seconds, Millis, Nanos].flatMap(({ name, nanos }) => [
    staticMethod("Duration", `of${name}`, "amount: long", (amount) => durationObject(amount * nanos)),
    method("Duration", `to${name}`, "", (duration) => wholeUnits(duration, nanos)),
  ]),
  ...methods("Duration", {
    "getSeconds()": (nanos) => wholeUnits(nanos, Seconds.nanos),
    "abs()": (nanos) => durationObject(nanos < 0n ? -nanos : nanos),
    "isNegative()": (nanos) => nanos < 0n,
    "isZero()": (nanos) => nanos === 0n,
    "plus(other: Duration)": (nanos, other) => durationObject(nanos + other),
    "minus(other: Duration)": (nanos, other) => durationObject(nanos - other),
    "compareTo(other: Duration)": (nanos, other) => Math.sign(Number(nanos - other)),
  }),
  ...constants(
    "ChronoUnit",
    Object.fromEntries(
      Object.values(UNITS).map((unit) => [unit.name.toUpperCase(), new JavaObject("ChronoUnit", unit, unit.name)]),
    ),
  ),
  ...constants("DayOfWeek", enumOf(WEEKDAYS, weekdayObject)),
  ...methods("DayOfWeek", { "getValue()": (day) => day, "name()": (day) => `${weekdayObject(day)}` }),
  ...constants("Month", enumOf(MONTHS, monthObject)),
  ...methods("Month", { "getValue()": (month) => month, "name()": (month) => `${monthObject(month)}` }),
];
