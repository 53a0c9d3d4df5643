import { RUN_STATES } from "@tarpon/shared/contracts";
import { RUN_STATUSES } from "@tarpon/shared/report";
import fc from "fast-check";
import { expect, test } from "vitest";
import { outcomeOf } from "./run-outcome.ts";

const finished = { state: "FINISHED", status: "EXECUTED", passed: 0, conditionallyPassed: 0, failed: 0 };

test.each([
  [{ passed: 3 }, "good", "Passed"],
  [{ conditionallyPassed: 1 }, "good", "Conditional pass"],
  [{ passed: 3, failed: 1 }, "warn", "Failed cases"],
  [{}, "idle", "No cases"],
  [{ status: "INIT_FAILED" }, "bad", "Could not run"],
  [{ status: "RUN_FAILED" }, "bad", "Could not run"],
  [{ status: "INTERRUPTED", passed: 3 }, "bad", "Interrupted"],
  [{ status: "INTERRUPTED", stopRequested: true, passed: 3 }, "idle", "Stopped"],
  [{ state: "RUNNING", pause: { cause: "services", services: ["a"] } }, "info", "Held"],
  [{ status: "CANCELED", passed: 3 }, "idle", "Stopped"],
  [{ state: "RUNNING", status: "NONE", passed: 3 }, "info", "Running"],
])("%o is %s: %s", (facts, tone, label) => {
  expect(outcomeOf({ ...finished, ...facts })).toEqual({ tone, label });
});

test("a run is green only if it reached its end and no case failed", () => {
  const count = fc.nat(2);
  const runs = fc.record({
    state: fc.constantFrom(...RUN_STATES),
    status: fc.constantFrom(...RUN_STATUSES),
    stopRequested: fc.boolean(),
    passed: count,
    conditionallyPassed: count,
    failed: count,
  });
  const isSound = (run) =>
    outcomeOf(run).tone !== "good" || (run.state === "FINISHED" && run.status === "EXECUTED" && run.failed === 0);
  fc.assert(fc.property(runs, isSound), { seed: 1, numRuns: 3000 });
});
