import { expect, it } from "vitest";
import { headlineOfRun, verdictOfRun } from "./verdicts.ts";

const [GREEN, YELLOW, RED, GREY] = ["PASSED", "CONDITIONALLY_PASSED", "UNFINISHED", "NA"];

it.each([
  [{ passed: 3 }, GREEN, "Passed", "3 cases passed"],
  [{ passed: 3, conditionallyPassed: 1 }, GREEN, "Conditional pass", "4 cases passed, 1 conditionally"],
  [{ passed: 2, conditionallyPassed: 1, failed: 1 }, YELLOW, "Failed cases", "1 of 4 cases failed"],
  [{ passed: 1, cases: [{ status: "FAILED" }] }, YELLOW, "Failed cases", "1 of 2 cases failed"],
  [{ status: "RUN_FAILED" }, RED, "Could not run", "The run could not be carried out"],
  [{ passed: 3, status: "INTERRUPTED" }, RED, "Interrupted", "The run was interrupted"],
  [{ passed: 3, status: "INTERRUPTED", stopRequested: true }, GREY, "Stopped", "The run was stopped"],
  [{ cases: [{ status: "PASSED", uncounted: true }] }, GREY, "No cases", "No case ran"],
])("a run of %j looks %s", ({ stopRequested, ...facts }, status, label, headline) => {
  const run = { status: "EXECUTED", passed: 0, conditionallyPassed: 0, failed: 0, cases: [], ...facts };
  expect([verdictOfRun(run, stopRequested), headlineOfRun(run, stopRequested)]).toEqual([{ status, label }, headline]);
});
