import { expect, test } from "vitest";
import { describeCounts, passRate, trendOf } from "./figures.ts";

const NONE = { passed: 0, conditionallyPassed: 0, failed: 0, notRun: 0 };

test.each([
  [{ passed: 99_999, failed: 1 }, "99.9%"],
  [{ passed: 3, notRun: 1 }, "75%"],
  [{ passed: 3, conditionallyPassed: 1 }, "100%"],
  [{}, "–"],
])("the pass rate of %o is %s", (counts, rate) => {
  expect(passRate({ ...NONE, ...counts })).toBe(rate);
});

test("counts name the worst first", () => {
  expect(describeCounts({ passed: 1200, conditionallyPassed: 0, failed: 1, notRun: 2 })).toBe(
    "1 failed, 2 not run, 1,200 passed",
  );
  expect(describeCounts(NONE)).toBe("No cases");
});

test.each([
  [10, 10.9, "Steady"],
  [0.001, 0.004, "Steady"],
  [10, 25, "150% slower"],
  [10, 5, "50% faster"],
  [0, 2, "Slower"],
])("from %d s to %d s is %s", (earlier, recent, label) => {
  expect(trendOf(earlier, recent).label).toBe(label);
});
