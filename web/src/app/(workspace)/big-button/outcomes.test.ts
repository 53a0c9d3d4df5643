import { BIG_BUTTON_LIST_STATES, BIG_BUTTON_SCRIPT_STATUSES, BIG_BUTTON_STATES } from "@tarpon/shared/contracts";
import { expect, test } from "vitest";
import { describeScripts, EXECUTOR_LOOKS, lookOfBigButton, lookOfList, lookOfScript } from "./outcomes.ts";

test.each([null, "FAILED"])("nothing whose outcome is %s is green, however it ended", (outcome) => {
  const counts = { passed: 3, conditionallyPassed: 0, failed: 0 };
  const looks = [
    ...BIG_BUTTON_STATES.map((state) => lookOfBigButton({ state, outcome, interrupted: false })),
    ...BIG_BUTTON_LIST_STATES.map((state) => lookOfList({ state, outcome })),
    ...[null, ...BIG_BUTTON_SCRIPT_STATUSES].map((status) =>
      lookOfScript({ state: "FINISHED", status, outcome, ...counts }),
    ),
    ...Object.values(EXECUTOR_LOOKS),
  ];
  expect(looks.filter(({ tone, label }) => tone === "good" || /pass|finish/i.test(label))).toEqual([]);
});

test("scripts that were never reached are counted before those that passed", () => {
  const counts = { total: 1200, ended: 3, passed: 2, failed: 1 };
  expect(describeScripts(counts, true)).toBe("1 failed, 1,197 not run, 2 passed");
  expect(describeScripts(counts, false)).toBe("1 failed, 2 passed, 1,197 to go");
});
