import { timingSchema } from "@tarpon/shared/contracts";
import fc from "fast-check";
import { expect, test } from "vitest";
import { dueTimesOf, timesAfter } from "./timing.ts";

/** As the sweeper finds them: each from a moment after the one before. */
function firings(cron, timeZone, from, count) {
  let now = new Date(from);
  return Array.from({ length: count }, () => {
    const [due] = timesAfter({ cron, timeZone }, now);
    now = new Date(+due + 1500);
    return due;
  });
}

test.each([
  ["a skipped time is due after the jump", "30 2 * * *", "2027-03-27T12:00Z", ["03-28T01:00", "03-29T00:30"]],
  ["a repeated time is due once", "30 2 * * *", "2027-10-30T12:00Z", ["10-31T00:30", "11-01T01:30"]],
  ["also within its second pass", "30 2 * * *", "2027-10-31T01:10Z", ["11-01T01:30"]],
  ["also in a list", "30 2,14 * * *", "2027-10-30T20:00Z", ["10-31T00:30", "10-31T13:30"]],
  [
    "an interval goes on through the repeated hour",
    "0 * * * *",
    "2027-10-30T23:30Z",
    ["10-31T00:00", "10-31T01:00", "10-31T02:00"],
  ],
  ["a day and a weekday are alternatives", "0 6 1 * MON", "2027-05-25T00:00Z", ["05-31T04:00", "06-01T04:00"]],
])("in Berlin, %s", (_, cron, from, expected) => {
  const times = firings(cron, "Europe/Berlin", from, expected.length);
  expect(times.map((time) => time.toISOString().slice(5, 16))).toEqual(expected);
});

test("a daily time is due exactly once on each day around a change of the clocks", () => {
  const changes = fc.constantFrom(
    ["America/New_York", "2027-03-12"],
    ["America/New_York", "2027-11-05"],
    ["Europe/London", "2027-10-29"],
    ["Australia/Lord_Howe", "2027-04-01"],
    ["Australia/Lord_Howe", "2027-10-01"],
    ["America/Santiago", "2027-04-01"],
    ["America/Santiago", "2027-09-02"],
  );
  const onceADay = fc.property(
    changes,
    fc.constantFrom(0, 1, 2, 3, 23),
    fc.nat(59),
    ([timeZone, from], hour, minute) => {
      const days = firings(`${minute} ${hour} * * *`, timeZone, from, 5).map(
        (time) => Date.parse(time.toLocaleDateString("sv", { timeZone })) / 86_400_000,
      );
      expect(days.map((day) => day - days[0])).toEqual([0, 1, 2, 3, 4]);
    },
  );
  fc.assert(onceADay, { seed: 7, numRuns: 80 });
});

test.each([
  ["* * * * * *", "UTC", "must be minute, hour"],
  ["2027-01-01T00:00:00", "UTC", "must be minute, hour"],
  ["61 2 * * *", "UTC", "cron: Invalid value for minute: 61"],
  ["0 0 30 2 *", "UTC", "never be due"],
  ["0 2 * * *", "Europe/Londn", "must be a time zone"],
  ["0 2 * * *", "+01:00", "must be a time zone"],
])("%s in %s is refused", (cron, timeZone, cause) => {
  expect(() => dueTimesOf(timingSchema.parse({ cron, timeZone }))).toThrow(cause);
});

test("any expression gives times in order, or a refusal", () => {
  const field = fc.constantFrom(..."* * * * ? 0 1 7 31 60 1-5 5-1 */7 */0 1,2 L LW 15W 5#2 5#9 MON FEB - ,".split(" "));
  const isAnswered = fc.property(fc.array(field, { minLength: 5, maxLength: 5 }), (fields) => {
    let answer = { nextTimes: [] };
    try {
      answer = dueTimesOf({ cron: fields.join(" "), timeZone: "Asia/Tokyo" });
    } catch (error) {
      expect(error.code).toBe("invalid_request");
    }
    expect(answer.nextTimes).toEqual([...new Set(answer.nextTimes)].sort());
  });
  fc.assert(isAnswered, { seed: 7, numRuns: 300 });
});
