import { expect, test } from "vitest";
import { evidenceOf } from "./evidence.ts";

const failure = (outcome) => ({ hash: 1, run: { outcome } });
const BROKE = { failures: 1, flaky: false, firstFailure: failure("failed"), lastPass: { hash: 1 } };

test.each([
  ["Test unchanged", {}],
  ["Never passed", { lastPass: null }],
  ["Test edited", { lastPass: { hash: 2 }, flaky: true }],
  ["Flaky before", { flaky: true, failures: 2 }],
  ["Test unchanged", { flaky: true, failures: 3 }],
  ["Run cut short", { firstFailure: failure("stopped") }],
  ["Test unchanged", { firstFailure: failure("broken"), failures: 2 }],
])("%s: %j", (label, facts) => {
  expect(evidenceOf({ ...BROKE, ...facts }).label).toBe(label);
});
