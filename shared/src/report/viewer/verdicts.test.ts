import { expect, it } from "vitest";
import { headlineOfRun, verdictOfRun } from "./verdicts.ts";

it.each([
  [{ passed: 3 }, "PASSED", "3 cases passed"],
  [{ passed: 3, conditionallyPassed: 1 }, "CONDITIONALLY_PASSED", "4 cases passed, 1 conditionally"],
  [{ passed: 2, conditionallyPassed: 1, failed: 1 }, "FAILED", "1 of 4 cases failed"],
  [{ passed: 1, cases: [{ status: "FAILED" }] }, "FAILED", "1 of 2 cases failed"],
  [{ passed: 3, status: "INTERRUPTED" }, "UNFINISHED", "The run was interrupted"],
  [{ cases: [{ status: "PASSED", uncounted: true }] }, "NA", "No case ran"],
])("a run of %j is %s", (facts, status, headline) => {
  const run = { status: "EXECUTED", passed: 0, conditionallyPassed: 0, failed: 0, cases: [], ...facts };
  expect([verdictOfRun(run).status, headlineOfRun(run)]).toEqual([status, headline]);
});
