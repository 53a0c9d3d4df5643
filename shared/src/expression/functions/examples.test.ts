import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { EXAMPLE_TIME, FUNCTIONS, parseExpression } from "../index.ts";
import { shown } from "../testing/evaluate.ts";

beforeEach(() => vi.useFakeTimers({ now: new Date(`${EXAMPLE_TIME}Z`), toFake: ["Date"] }));
afterEach(() => vi.useRealTimers());

test.each(FUNCTIONS)("the example of $name gives its result", ({ name, example, result, resultPattern }) => {
  expect(example).toContain(`#{${name}(`);
  expect(parseExpression(example).warnings).toEqual([]);
  if (resultPattern) {
    expect(result).toMatch(resultPattern);
    expect(shown(example)).toMatch(resultPattern);
  } else expect(shown(example)).toBe(result);
});

test("no two functions share a name, in any case", () => {
  expect(new Set(FUNCTIONS.map(({ name }) => name.toLowerCase())).size).toBe(FUNCTIONS.length);
});
