import fc from "fast-check";
import { expect, test } from "vitest";
import { LocalDate, LocalTime, parseScalar } from "../../message/index.ts";
import { evaluate, shown } from "../testing/evaluate.ts";

const at = (text) => ({ t: parseScalar(text, "LocalDateTime") });

test.each([
  ["2025-01-31T09:30", '#{modifyDateTime(${t}, "M+1")}', "2025-02-28T09:30"],
  ["2025-01-31T09:30:00.999999999", '#{modifyDateTime(${t}, "ns+1")}', "2025-01-31T09:30:01"],
  ["2025-01-31T09:30:00.123456789", '#{modifyDateTime(${t}, "ms=5")}', "2025-01-31T09:30:00.005"],
  ["2025-01-31T09:30", '#{modifyDateTime(${t}, "D+1", true)}', "2025-02-03T09:30"],
  ["2025-02-03T09:30", '#{modifyDateTime(${t}, "D-1", true)}', "2025-01-31T09:30"],
  ["2025-03-29T12:00", '#{modifyDateTimeByZoneId(${t}, "D+1", "Europe/London")}', "2025-03-30T11:00"],
  ["2025-03-29T12:00", '#{modifyDateTimeByZoneId(${t}, "h+24", "Europe/London")}', "2025-03-30T12:00"],
  ["2025-03-30T00:30", '#{formatDateTimeByZoneId(${t}, "HH:mm XXX", "h=1", "Europe/London")}', "02:30 +01:00"],
  ["2025-10-26T01:30", '#{modifyDateTimeByZoneId(${t}, "m=0", "Europe/London")}', "2025-10-26T01:00"],
  ["2024-12-30T00:05", `#{formatDateTime(\${t}, "YYYY yyyy EEEE h:mm a 'T'")}`, "2025 2024 Monday 12:05 AM T"],
  ["2025-01-31T09:30:00.000000001", '#{diffDateTime(${t}, #{toDateTime(0)}, "ns")}', "1738315800000000001"],
  ["2025-01-31T09:30", '#{diffDateTime(#{toDateTime("2025-01-30 09:31")}, ${t}, "D")}', "0"],
  ["2025-01-31T09:30", '#{toDateTime("2025-01-31 12:30:00.000 +0300")} == ${t}', "true"],
  ["2025-01-31T09:30", '#{modifyDateTimeByZoneId("31/01/25", "dd/MM/yy", "D+1", "UTC")}', "01/02/25"],
])("from %s, %s gives %s", (start, text, result) => expect(shown(text, at(start))).toBe(result));

test.each([
  ['#{getDateTime("d+1")}', '"d" is not one of the units'],
  ['#{getDateTime("D1")}', "is not a step"],
  ['#{getDateTime("h=24")}', "from 0 to 23"],
  ['#{getDateTimeByZoneId("", "BST")}', "is not a time zone"],
  ['#{toDate("2025-02-30", "yyyy-MM-dd")}', "not a date or time that exists"],
  ['#{toDate("Mon 2025-01-31", "EEE yyyy-MM-dd")}', "not a date or time that exists"],
  ['#{toDate("2025-01-31x", "yyyy-MM-dd")}', "does not fit the date pattern"],
  ['#{formatDateTime("yyyy-MM-ddTHH")}', 'cannot have "T"'],
  ['#{diffDateTimeISO("2025-01-31T00:00", "2025-01-31T00:00Z", "s")}', "needs an offset"],
  ['#{getDateComponent(#{getDate()}, "h")}', "has no h"],
])("%s is an error", (text, message) => expect(() => evaluate(text)).toThrow(message));

const days = fc.integer({ min: -20_000, max: 40_000 }).map((day) => LocalDate.ofEpochDay(day));

test("what a pattern prints, it reads back to the nanosecond", () => {
  const moments = fc.tuple(days, fc.integer({ min: 0, max: 86_399 }), fc.integer({ min: 0, max: 999_999_999 }));
  const patterns = fc.constantFrom("yyyyMMddHHmmssSSSSSSSSS", "EEE d MMMM y h:m:s a n", "uuuu-DDD'T'N XXX");
  const property = fc.property(moments, patterns, ([day, second, nano], f) => {
    const t = day.atTime(LocalTime.ofSecondOfDay(second, nano));
    return evaluate("#{toDateTime(#{formatDateTime(${t}, ${f})}, ${f})}", { t, f }).equals(t);
  });
  fc.assert(property, { seed: 3, numRuns: 500 });
});

test("business days agree with a walk through the calendar", () => {
  const weekends = fc.subarray(["MONDAY", "FRIDAY", "SATURDAY", "SUNDAY"], { minLength: 1 });
  const property = fc.property(days, fc.integer({ min: -40, max: 40 }), weekends, (start, shift, weekend) => {
    const step = shift < 0 ? -1 : 1;
    let end = start.plusDays(shift);
    for (let day = start; day.compareTo(end) * step <= 0; day = day.plusDays(step)) {
      if (weekend.includes(day.dayOfWeek().toString())) end = end.plusDays(step);
    }
    const call = `#{modifyBusinessDateTime(\${t}, "D+${shift}", "${weekend.join('", "')}")}`;
    return evaluate(call, { t: start.atStartOfDay() }).toLocalDate().equals(end);
  });
  fc.assert(property, { seed: 4, numRuns: 500 });
});
