import fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { dayOf, isPeriod, spanOf, startOfDay } from "./period.ts";

beforeEach(() => void vi.stubEnv("TZ", "America/New_York"));
afterEach(() => void vi.unstubAllEnvs());

const NOW = Date.parse("2026-03-10T02:30:00Z");

test("a period counts the browser's days, today included, across a change of the clocks", () => {
  expect(spanOf("7d", {}, NOW)).toEqual({ from: "2026-03-03T05:00:00.000Z" });
  expect(spanOf("24h", {}, NOW)).toEqual({ from: "2026-03-09T02:00:00.000Z" });
  expect(spanOf("all", { from: "2026-03-08" }, NOW)).toEqual({});
  expect(spanOf("dates", { from: "2026-03-08", to: "2026-03-08" }, NOW)).toEqual({
    from: "2026-03-08T05:00:00.000Z",
    to: "2026-03-09T04:00:00.000Z",
  });
});

test("two days span the same time in either order", () => {
  expect(spanOf("dates", { from: "2026-01-20", to: "2026-01-01" }, NOW)).toEqual({
    from: "2026-01-01T05:00:00.000Z",
    to: "2026-01-21T05:00:00.000Z",
  });
});

test("what is no day or period is not taken for one", () => {
  for (const text of ["2026-02-30", "0002-01-01", "2026-1-1", "", undefined]) expect(startOfDay(text)).toBeUndefined();
  expect(["7d", "constructor", undefined].map(isPeriod)).toEqual([true, false, false]);
});

test("every moment lies within the span of its own day", () => {
  const moments = fc.date({ min: new Date("1990-01-01"), max: new Date("2100-01-01"), noInvalidDate: true });
  const property = fc.property(moments, (moment) => {
    const { from, to } = spanOf("dates", { from: dayOf(moment), to: dayOf(moment) }, NOW);
    return from <= moment.toISOString() && moment.toISOString() < to;
  });
  fc.assert(property, { seed: 7 });
});
