import { expect, test } from "vitest";
import { clockOf, daysOf } from "./days.ts";

test.each([
  ["Europe/London", "2025-03-30", "2025-03-30T00:00", "2025-03-30T23:00"],
  ["America/New_York", "2025-11-02", "2025-11-02T04:00", "2025-11-03T05:00"],
  // The clocks skip midnight, and go back to it.
  ["America/Havana", "2025-03-09", "2025-03-09T05:00", "2025-03-10T04:00"],
  ["America/Havana", "2025-11-02", "2025-11-02T04:00", "2025-11-03T05:00"],
  ["Australia/Lord_Howe", "2025-04-06", "2025-04-05T13:00", "2025-04-06T13:30"],
  ["Asia/Kathmandu", "2025-01-01", "2024-12-31T18:15", "2025-01-01T18:15"],
])("in %s, %s is from %s to %s", (timeZone, date, start, end) => {
  const around = (days) => new Date(Date.parse(date) + days * 86_400_000).toISOString();
  const { dates, starts } = daysOf({ from: around(-3), to: around(4), timeZone }, 7);
  expect(starts.slice(dates.indexOf(date)).slice(0, 2)).toEqual([`${start}:00.000Z`, `${end}:00.000Z`]);
});

test("without a start, the period is whole days that end with its end", () => {
  const { from, dates } = daysOf({ to: "2025-01-10T15:00:00Z", timeZone: "Asia/Tokyo" }, 3);
  expect({ from, dates }).toEqual({
    from: "2025-01-07T15:00:00.000Z",
    dates: ["2025-01-08", "2025-01-09", "2025-01-10"],
  });
});

test("the clock agrees with Intl's own", () => {
  for (const [index, timeZone] of Intl.supportedValuesOf("timeZone")
    .filter((_, each) => each % 9 === 0)
    .entries()) {
    const millis = Date.parse("2024-01-01") + index * 777_777_777;
    expect(clockOf(timeZone)(millis), timeZone).toBe(new Date(millis).toLocaleString("sv", { timeZone }));
  }
});
