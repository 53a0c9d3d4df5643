import fc from "fast-check";
import { expect, test } from "vitest";
import { regexFilter } from "../index.ts";
import { evaluate, shown, tolerance } from "../testing/evaluate.ts";

const judge = (pattern, text) => regexFilter(pattern).judge(text, tolerance);
const passes = (pattern, text) => judge(pattern, text).status === "PASSED";

test.each([
  ["O\\d+", "O12", "O12 "],
  ["a|ab", "ab", "abb"],
  ["(?!REJ).*", "ACK", "REJECT"],
  [".*(?<!0)", "101", "10"],
  ["(\\w)-\\1", "a-a", "a-b"],
  ["(?<side>[BS])\\k<side>", "BB", "BS"],
  ["[a-z&&[^aeiou]]+", "xyz", "xaz"],
  ["\\Q1.5\\E", "1.5", "105"],
  ["(?i)buy", "BUY", "SELL"],
  ["a*+b?a?", "aab", "aabb"],
  ["(?>a|ab)c", "ac", "abc"],
  ["\\p{Upper}\\p{L}", "Zü", "üZ"],
  ["a.b", "a😀b", "a\rb"],
  ["(?x) a b # note", "ab", "a b"],
])("%s matches %j and not %j", (pattern, good, bad) => {
  expect([passes(pattern, good), passes(pattern, bad)]).toEqual([true, false]);
});

test("an absent field matches nothing", () => {
  expect([passes(".*", undefined), passes(".*", null)]).toEqual([false, false]);
});

test.each(["(", "a)", "[a", "*a", "a{2,1}", "[z-a]", "\\", "\\y", "\\p{Nothing}", "(?U)a", "(".repeat(5000)])(
  "a faulty pattern is refused: %#",
  (pattern) => expect(() => regexFilter(pattern)).toThrow("is not a valid regular expression"),
);

test("agrees with JavaScript's engine on the syntax that they share", () => {
  const { pattern } = fc.letrec((tie) => ({
    pattern: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom("a", "b", ".", "[ab]", "[^a]", "\\d", "\\b", "^"),
      fc.tuple(tie("pattern"), fc.constantFrom("", "", "|"), tie("pattern")).map((parts) => parts.join("")),
      fc
        .tuple(tie("pattern"), fc.constantFrom("*", "+", "?", "*?", "{1,2}"))
        .map(([inner, count]) => `(${inner})${count}`),
      fc.tuple(fc.constantFrom("=", "!", "<=", "<!"), tie("pattern")).map(([kind, inner]) => `(?${kind}${inner})`),
    ),
  }));
  const texts = fc.string({ unit: fc.constantFrom("a", "b", "1", " "), maxLength: 4 });
  const property = fc.property(
    pattern,
    texts,
    (source, text) => passes(source, text) === new RegExp(`^(?:${source})$`).test(text),
  );
  fc.assert(property, { seed: 7, numRuns: 3000 });
});

test("replaces and splits as Java does", () => {
  expect(evaluate('"ab ab".replaceAll("(a)(x)?", "[$2$1]")')).toBe("[a]b [a]b");
  expect(evaluate('"ab ab".replaceFirst("b", "")')).toBe("a ab");
  expect(shown('"a,,b,,".split(",")')).toBe("[a, , b]");
  expect(shown('"a,b,c".split(",", 2)')).toBe("[a, b,c]");
});

// Unchecked, this takes 2^200 steps.
const [RUNAWAY, BAIT] = ["(a+)+b", "a".repeat(200)];

test("a runaway pattern is stopped, and fails its field with the reason", () => {
  expect(judge(RUNAWAY, BAIT)).toEqual({
    status: "FAILED",
    hint: "Stopped at the limit of 10 million steps of work.",
    undecided: true,
  });
  expect(passes(RUNAWAY, "aab")).toBe(true);
});

test.each([`!(x ~= "${RUNAWAY}")`, `#{getSize([x], #{Regex("${RUNAWAY}")})} == 0`])(
  "a stopped pattern is not taken for a mismatch in %s",
  (condition) => expect(() => evaluate(condition, { x: BAIT })).toThrow("steps of work"),
);

test("a long text needs no deep stack, and nested counts are refused", () => {
  expect(passes("(a|b)*", "ab".repeat(50_000))).toBe(true);
  expect(() => regexFilter("((a{1000}){1000}){1000}")).toThrow("20,000 parts");
});
