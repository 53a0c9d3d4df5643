import { expect, test } from "vitest";
import { Big, Char, mapOf, TypedNumber } from "../message/index.ts";
import { evaluate, tolerance } from "./testing/evaluate.ts";

const [PASSED, FAILED, KNOWN] = ["PASSED", "FAILED", "CONDITIONALLY_PASSED"];
const statuses = (cell, actuals) => actuals.map((actual) => evaluate(cell).judge(actual, tolerance).status);

test.each([
  ["#{Any()}", ["", null, undefined], [PASSED, FAILED, FAILED]],
  ["#{Empty()}", ["", null, undefined], [FAILED, PASSED, PASSED]],
  ["#{Existence()}", ["", null, undefined], [PASSED, PASSED, FAILED]],
  ["#{Regex(#{toRegex(1.5)})}", [new TypedNumber("Double", 1.5), "105"], [PASSED, FAILED]],
  ["#{Precision(10.25, 0.01)}", [Big("10.26"), Big("10.2601"), "a", undefined], [PASSED, FAILED, FAILED, FAILED]],
  ['#{Expected(10).Bug("rounding", 9)}', [10, 9, 8, undefined], [PASSED, KNOWN, FAILED, FAILED]],
  [
    '#{Expected(10).Bug("rounding", 9)}',
    [Big("10.00"), 9n, "9", Big("10.00000000001")],
    [PASSED, KNOWN, KNOWN, FAILED],
  ],
  ['#{Expected(10.5).Bug("cut", 9)}', [10], [FAILED]],
  ['#{Expected("1").Bug("side", "2")}', [Char.of("1"), Char.of("2")], [PASSED, KNOWN]],
  ['#{Expected(#{Regex("A.")}).BugEmpty("lost")}', ["AB", undefined, "B"], [PASSED, KNOWN, FAILED]],
  ['#{ExpectedEmpty().BugAny("stray")}', [undefined, null, "a"], [PASSED, PASSED, KNOWN]],
  ['#{ExpectedAny().Bug("zero", 0)}', [1, 0, undefined], [PASSED, KNOWN, FAILED]],
  ['#{Expected(2).Bug("short", 1).Actual(1)}', [2], [KNOWN]],
  ['#{ExpectedList([1, 2]).Bug("lost", [1])}', [[1, 2], [1], [1, 2, 3], undefined], [PASSED, KNOWN, FAILED, FAILED]],
])("%s judges %o", (cell, actuals, expected) => expect(statuses(cell, actuals)).toEqual(expected));

test("a judgement names only the bug that shows", () => {
  const filter = evaluate('#{Expected(1).Bug("double", 2, "Gateway", "Qty").Bug("triple", 3)}');
  expect(filter.knownBugs).toHaveLength(2);
  expect(filter.judge(2, tolerance).reproduced).toEqual([{ subject: "double", categories: ["Gateway", "Qty"] }]);
});

test("adding a bug leaves the filter that it was added to alone", () => {
  const shared = evaluate("#{Expected(1)}");
  expect(evaluate('%{shared}.Bug("b", 2)', { shared }).judge(2, tolerance).status).toBe(KNOWN);
  expect(shared.judge(2, tolerance).status).toBe(FAILED);
});

test.each([
  ['#{Expected(1).Bug("same", 1.0)}', "is the expected one"],
  ['#{Expected(1).BugAny("any")}', "only where none is expected"],
  ['#{Expected(1).Bug(" ", 2)}', "needs a subject"],
  ['#{ExpectedList([1]).Bug("twin", [2])}', "Two lists have the length 1"],
])("%s is an error", (cell, message) => expect(() => evaluate(cell)).toThrow(message));

test("entries that match only through a known bug make a count conditional", () => {
  const filter = mapOf([["Qty", evaluate('#{Expected(1).Bug("double", 2)}')]]);
  const values = { filter, x: [1, 2, 3].map((qty) => mapOf([["Qty", qty]])) };
  expect(evaluate("#{getSize(x, ${filter})}", values)).toBe(1);
  expect(evaluate("#{checkCount(x, ${filter}, 1)}", values)).toBe(false);
  expect(evaluate("#{checkCount(x, ${filter}, 2)}", values).judge(values.x, tolerance)).toMatchObject({
    status: KNOWN,
    reproduced: [{ subject: "double" }],
  });
});
