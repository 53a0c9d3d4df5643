import {
  asDateTime,
  dateTimeOfEpochMillis,
  type LocalDateTime,
  quoteValue,
  type Value,
  ValueError,
} from "../../message/index.ts";
import { epochNanosNow, now } from "../dates/clock.ts";
import { parseIsoWithOffset } from "../dates/iso.ts";
import { modifyDateTime, modifyInBusinessDays, modifyInZone, modifyPastWeekend } from "../dates/modify.ts";
import { datePatternOf, formatUtc, parseToUtc } from "../dates/pattern.ts";
import { between, unitOf } from "../dates/units.ts";
import { toUtc, zoneOf } from "../dates/zones.ts";
import { functionGroup } from "./declaration.ts";

const date = functionGroup("Dates and times");

const FULL_FORMAT = "yyyy-MM-dd HH:mm:ss.SSS Z";
const TEXT_LENGTHS = [4, 7, 10, 13, 16, 19, 23, 29];
const IN_ZONE = "The pattern is applied to the wall clock in the zone, and the result is in UTC.";

const ofMillis = (millis: bigint) => dateTimeOfEpochMillis(Number(millis));
const byZone = (utc: LocalDateTime, modify: string, zone: string) => modifyDateTime(utc, modify, zoneOf(zone));
const merge = (day: LocalDateTime, time: LocalDateTime) => day.toLocalDate().atTime(time.toLocalTime());

export const formatInZone = (utc: LocalDateTime, format: string, modify: string, zone: string) =>
  datePatternOf(format).format(modifyInZone(utc, modify, zoneOf(zone)));

function parseByLength(text: string): LocalDateTime {
  if (TEXT_LENGTHS.includes(text.length)) return parseToUtc(text, FULL_FORMAT.slice(0, text.length));
  throw new ValueError(`${quoteValue(text)} is not in the form ${FULL_FORMAT}, or a leading part of it.`);
}

interface Kind {
  name: string;
  noun: string;
  part(dateTime: LocalDateTime): Value;
  /** What the examples give, in the order in which `familyOf` declares them. */
  results: string[];
}

const KINDS: Kind[] = [
  {
    name: "DateTime",
    noun: "date and time",
    part: (dateTime) => dateTime,
    results: ["2025-02-01T10:30:15.250", "2025-01-30T23:30:15.250", "2025-03-05T14:00", "2025-03-04T23:00"],
  },
  {
    name: "Date",
    noun: "date",
    part: (dateTime) => dateTime.toLocalDate(),
    results: ["2025-02-01", "2025-01-30", "2025-03-05", "2025-03-04"],
  },
  {
    name: "Time",
    noun: "time of day",
    part: (dateTime) => dateTime.toLocalTime(),
    results: ["10:30:15.250", "23:30:15.250", "14:00", "23:00"],
  },
];

/** The functions that come three times over: for a date and time, a date, and a time. */
function familyOf({ name, noun, part, results: [got = "", gotInZone = "", read = "", readInZone = ""] }: Kind) {
  const isWhole = name === "DateTime";
  const extra = <Forms>(forms: Forms) => (isWhole ? forms : {}) as Forms;
  const skipping = isWhole ? " With `skipWeekend`, a result on a weekend moves to Monday, or back to Friday." : "";
  const shift = (utc: LocalDateTime, modify: string, skip: boolean, zone = "Z") =>
    (skip ? modifyPastWeekend : modifyDateTime)(utc, modify, zoneOf(zone));
  return [
    date(`get${name}`, {
      description: `The current ${noun} in UTC, changed by a modify pattern.${skipping}`,
      example: [`#{get${name}("D+1:h=10")}`, got],
      forms: {
        "modify?: String": (modify) => part(modifyDateTime(now(), modify)),
        ...extra({
          "modify: String, skipWeekend: boolean": (modify: string, skip: boolean) => shift(now(), modify, skip),
        }),
      },
    }),
    date(`get${name}ByZoneId`, {
      description: `The current ${noun}, changed by a modify pattern. ${IN_ZONE}`,
      example: [`#{get${name}ByZoneId("h=8", "Asia/Tokyo")}`, gotInZone],
      forms: {
        "modify: String, zone: String": (modify, zone) => part(byZone(now(), modify, zone)),
        ...extra({
          "modify: String, skipWeekend: boolean, zone: String": (modify: string, skip: boolean, zone: string) =>
            shift(now(), modify, skip, zone),
        }),
      },
    }),
    date(`to${name}`, {
      description:
        `The ${noun} of epoch milliseconds, of text in a format, or of another date or time. What the source ` +
        `lacks is taken from 1970-01-01 00:00.${isWhole ? ` Text without a format is a leading part of \`${FULL_FORMAT}\`.` : ""}`,
      example: [`#{to${name}("05/03/2025 14:00", "dd/MM/yyyy HH:mm")}`, read],
      forms: {
        "millis: long, modify?: String": (millis, modify) => part(modifyDateTime(ofMillis(millis), modify)),
        "text: String, format: String, modify?: String": (text, format, modify) =>
          part(modifyDateTime(parseToUtc(text, format), modify)),
        "value: Temporal, modify?: String": (value, modify) => part(modifyDateTime(asDateTime(value), modify)),
        ...extra({ "text: String": parseByLength }),
      },
    }),
    date(`to${name}ByZoneId`, {
      description: `Like \`to${name}\`. ${IN_ZONE}`,
      example: [`#{to${name}ByZoneId("2025-03-05", "yyyy-MM-dd", "h=8", "Asia/Tokyo")}`, readInZone],
      forms: {
        "millis: long, modify: String, zone: String": (millis, modify, zone) =>
          part(byZone(ofMillis(millis), modify, zone)),
        "text: String, format: String, modify: String, zone: String": (text, format, modify, zone) =>
          part(byZone(parseToUtc(text, format), modify, zone)),
        "value: Temporal, modify: String, zone: String": (value, modify, zone) =>
          part(byZone(asDateTime(value), modify, zone)),
      },
    }),
    date(`modify${name}`, {
      description: `A ${noun}, changed by a modify pattern.${isWhole ? " Text gives text in the same format." : ""}${skipping}`,
      example: [`#{modify${name}(#{get${name}()}, "D+1:h=10")}`, got],
      forms: {
        "value: Temporal, modify: String": (value, modify) => part(modifyDateTime(asDateTime(value), modify)),
        ...extra({
          "value: LocalDateTime, modify: String, skipWeekend: boolean": (
            value: LocalDateTime,
            modify: string,
            skip: boolean,
          ) => shift(value, modify, skip),
          "text: String, format: String, modify: String": (text: string, format: string, modify: string) =>
            formatUtc(modifyDateTime(parseToUtc(text, format), modify), format),
        }),
      },
    }),
    date(`modify${name}ByZoneId`, {
      description: `Like \`modify${name}\`. ${IN_ZONE}`,
      example: [
        `#{modify${name}ByZoneId(#{get${name}()}, "h=8", "+09:00")}`,
        name === "Date" ? "2025-01-30" : gotInZone,
      ],
      forms: {
        "value: Temporal, modify: String, zone: String": (value, modify, zone) =>
          part(byZone(asDateTime(value), modify, zone)),
        ...extra({
          "text: String, format: String, modify: String, zone: String": (
            text: string,
            format: string,
            modify: string,
            zone: string,
          ) => formatUtc(byZone(parseToUtc(text, format), modify, zone), format),
        }),
      },
    }),
  ];
}

function formattersOf(name: string, format: string, [inUtc, inTokyo]: [string, string]) {
  const orNow = name === "DateTime" ? " Without a value, it is now." : "";
  const extra = <Forms>(forms: Forms) => (orNow ? forms : {}) as Forms;
  return [
    date(`format${name}`, {
      description: `Text in a format of Java's \`DateTimeFormatter\`.${orNow}`,
      example: [`#{format${name}(#{get${name}()}, "${format}")}`, inUtc],
      forms: {
        "value: Temporal, format: String, modify?: String": (value, pattern, modify) =>
          formatUtc(modifyDateTime(asDateTime(value), modify), pattern),
        ...extra({
          "format: String, modify?: String": (pattern: string, modify: string | undefined) =>
            formatUtc(modifyDateTime(now(), modify), pattern),
        }),
      },
    }),
    date(`format${name}ByZoneId`, {
      description: `Like \`format${name}\`, but modifies and prints the wall clock in the zone.`,
      example: [`#{format${name}ByZoneId(#{get${name}()}, "${format}", "", "Asia/Tokyo")}`, inTokyo],
      forms: {
        "value: Temporal, format: String, modify: String, zone: String": (value, pattern, modify, zone) =>
          formatInZone(asDateTime(value), pattern, modify, zone),
        ...extra({
          "format: String, modify: String, zone: String": (pattern: string, modify: string, zone: string) =>
            formatInZone(now(), pattern, modify, zone),
        }),
      },
    }),
  ];
}

const BUSINESS_DAYS =
  "Each weekend day from the start to the result, both included, pushes the result a day further. The weekend is " +
  "SATURDAY and SUNDAY unless days are named.";

export const DATE_FUNCTIONS = [
  ...KINDS.flatMap(familyOf),
  ...formattersOf("DateTime", "yyyyMMdd-HH:mm", ["20250131-09:30", "20250131-18:30"]),
  ...formattersOf("Date", "EEE d MMM yyyy", ["Fri 31 Jan 2025", "Fri 31 Jan 2025"]),
  ...formattersOf("Time", "HH:mm:ss.SSS", ["09:30:15.250", "18:30:15.250"]),
  date("getBusinessDateTime", {
    description: `Now, changed by a modify pattern. ${BUSINESS_DAYS}`,
    example: ['#{getBusinessDateTime("D+2")}', "2025-02-04T09:30:15.250"],
    forms: { "modify: String, weekend: String...": (modify, days) => modifyInBusinessDays(now(), modify, days) },
  }),
  date("getBusinessDateTimeByZoneId", {
    description: `Like \`getBusinessDateTime\`. ${IN_ZONE}`,
    example: [
      '#{getBusinessDateTimeByZoneId("D+1:h=10", "Asia/Riyadh", "FRIDAY", "SATURDAY")}',
      "2025-02-03T07:30:15.250",
    ],
    forms: {
      "modify: String, zone: String, weekend: String...": (modify, zone, days) =>
        modifyInBusinessDays(now(), modify, days, zoneOf(zone)),
    },
  }),
  date("modifyBusinessDateTime", {
    description: `A date and time, changed by a modify pattern. ${BUSINESS_DAYS}`,
    example: ['#{modifyBusinessDateTime(#{toDateTime("2025-02-03")}, "D-1")}', "2025-01-31T00:00"],
    forms: {
      "value: LocalDateTime, modify: String, weekend: String...": (value, modify, days) =>
        modifyInBusinessDays(value, modify, days),
    },
  }),
  date("modifyBusinessDateTimeByZoneId", {
    description: `Like \`modifyBusinessDateTime\`. ${IN_ZONE}`,
    example: [
      '#{modifyBusinessDateTimeByZoneId(#{toDateTime("2025-01-30 20")}, "D+1", "Asia/Tokyo")}',
      "2025-02-02T20:00",
    ],
    forms: {
      "value: LocalDateTime, modify: String, zone: String, weekend: String...": (value, modify, zone, days) =>
        modifyInBusinessDays(value, modify, days, zoneOf(zone)),
    },
  }),
  date("mergeDateTime", {
    description: "The date of one value at the time of another, changed by a modify pattern.",
    example: ['#{mergeDateTime(#{toDateTime("2025-06-02")}, #{getTime()})}', "2025-06-02T09:30:15.250"],
    forms: {
      "date: Temporal, time: Temporal, modify?: String": (day, time, modify) =>
        modifyDateTime(merge(asDateTime(day), asDateTime(time)), modify),
    },
  }),
  date("mergeDateTimeByZoneId", {
    description: `Like \`mergeDateTime\`. ${IN_ZONE}`,
    example: [
      '#{mergeDateTimeByZoneId(#{toDateTime("2025-06-02")}, #{getTime()}, "h=8", "Europe/London")}',
      "2025-06-02T07:30:15.250",
    ],
    forms: {
      "date: Temporal, time: Temporal, modify: String, zone: String": (day, time, modify, zone) =>
        byZone(merge(asDateTime(day), asDateTime(time)), modify, zone),
    },
  }),
  date("diffDateTime", {
    description: "`minuend` less `subtrahend`, as a Long of whole units: `Y M D h m s ms mc ns`.",
    example: ['#{diffDateTime(#{getDateTime()}, #{toDateTime("2025-01-31 09")}, "m")}', "30"],
    forms: {
      "minuend: Temporal, subtrahend: Temporal, unit: String": (end, start, unit) =>
        between(asDateTime(start), asDateTime(end), unitOf(unit)),
    },
  }),
  date("diffDateTimeISO", {
    description: "Like `diffDateTime`, for ISO texts with offsets.",
    example: ['#{diffDateTimeISO("2025-01-31T12:00:00Z", "2025-01-31T12:00:00+03:00", "h")}', "3"],
    forms: {
      "minuend: String, subtrahend: String, unit: String": (endText, startText, unit) => {
        const [start, end] = [parseIsoWithOffset(startText), parseIsoWithOffset(endText)];
        return between(start.local, toUtc(end).plusSeconds(start.offset), unitOf(unit));
      },
    },
  }),
  date("getDateComponent", {
    description: "One part of a date or time, by its unit. `ms`, `mc` and `ns` each give the whole fraction.",
    example: ['#{getDateComponent(#{getDateTime()}, "mc")}', "250000"],
    forms: {
      "value: Temporal, unit: String": (value, unit) => {
        const { field } = unitOf(unit);
        if (!value.isSupported(field)) throw new ValueError(`${quoteValue(value)} has no ${unit}.`);
        return asDateTime(value).get(field);
      },
    },
  }),
  date("getUTCTimeNanosecond", {
    description: "Nanoseconds since 1970, as a Long.",
    example: ["#{getUTCTimeNanosecond()}", "1738315815250000000"],
    forms: { "": epochNanosNow },
  }),
];
