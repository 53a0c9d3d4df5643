import { expect, test } from "vitest";
import { failuresHeadline, failuresSchema } from "../contracts/failures.ts";
import { failuresOfLibrary } from "./failures.ts";

const failed = (id, signature) => ({
  id,
  status: "FAILED",
  failure: { reason: "r", cause: { kind: "differs", signature, sentence: `${signature} in ${id}` } },
});
const ran = (name, cases) => ({ name, status: "EXECUTED", passed: 1, conditionallyPassed: 0, failed: 0, cases });
const ended = (name, status, cause) => ({ name, status, cause, passed: 0, conditionallyPassed: 0, failed: 0 });
const failuresOf = (...scripts) => failuresOfLibrary([{ name: "list", state: "FINISHED", scripts }]);
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

test("a problem names the scripts that it affects most, and takes its example from the first", () => {
  const failures = failuresOf(
    ran("one", [failed("a", "Rare"), { id: "ok", status: "PASSED" }, failed("", "Common")]),
    ran("two", [failed("b", "Common"), failed("c", "Common")]),
  );
  expect(failuresHeadline(failures)).toBe("2 problems in 4 failed cases");
  expect(failures.groups[0]).toMatchObject({
    signature: "Common",
    example: "Common in b",
    caseCount: 3,
    scriptCount: 2,
    scripts: [
      { name: "two", caseCount: 2 },
      { name: "one", cases: [{ order: 3, name: "Case 3" }] },
    ],
  });
});

test("scripts that end alike are one problem, wherever the fault is in each", () => {
  const failures = failuresOf(
    ended("a", "INIT_FAILED", 'a.csv, row 3, column #action: There is no action "sned".'),
    ended("b", "INIT_FAILED", 'b 2.csv, row 70, column #action: There is no action "sned".'),
    ended("c", "INIT_FAILED", 'c.csv, row 3, column Prise: There is no field "Prise".'),
    ended("d", "SKIPPED", 'Skipped after "a".'),
    ended("e", "SKIPPED", "Row 4, b, asked for it."),
    ended("f", "CONNECTION_FAILED", null),
    ended("g", "EXECUTED", "It ran no test case."),
    ran("h", []),
  );
  expect(failures.groups.map(({ scriptCount, signature }) => `${scriptCount} ${signature}`)).toEqual([
    '2 The script could not start: There is no action "sned".',
    "2 The script was skipped because of another.",
    '1 The script could not start: There is no field "Prise".',
    "1 The script's executor was lost.",
    "1 The script ran no test case.",
  ]);
  expect(failuresHeadline(failures)).toBe("5 problems in 7 scripts that did not complete");
});

test("the lists are bounded, and the counts are whole", () => {
  const long = "€".repeat(2500);
  const cases = times(101, (index) => failed(long, `${index}${long}`));
  const failures = failuresSchema.parse(failuresOf(...times(51, () => ran(long, cases))));
  expect(failures).toMatchObject({ failedCases: 5151, groupCount: 101 });
  expect(failures.groups[99]).toMatchObject({ caseCount: 51, scriptCount: 51 });
  expect(Buffer.byteLength(JSON.stringify(failures))).toBeLessThan(5 * 1024 * 1024);
});
