import { describe, expect, test } from "vitest";
import { Big, Char, MapMessage } from "../message/index.ts";
import { ExpressionError, hasActualToken, javaClasses, parseExpression } from "./index.ts";
import { evaluate, shown, typed } from "./testing/evaluate.ts";

function refusalOf(text) {
  try {
    parseExpression(text);
  } catch (error) {
    expect(error).toBeInstanceOf(ExpressionError);
    return error;
  }
  throw new Error(`${text} was accepted`);
}

describe("operators", () => {
  test.each([
    ["2 + 3 * 4", "Integer 14"],
    ["5 / 2", "Double 2.5"],
    ["-7 % 3", "Integer -1"],
    ["2147483647 + 1", "Integer -2147483648"],
    ["9007199254740993L + 2", "Long 9007199254740995"],
    ["9007199254740993L / 1", "BigDecimal 9007199254740993"],
    ["0.1B + 0.2", "BigDecimal 0.3"],
    ["123456789.123456789 * 2", "BigDecimal 246913578.246913578"],
    ["10 ** -4", "Double 0.0001"],
    ['1 + 2 + "a" + 1.0', "String 3a1.0"],
    ['"6" * "7"', "Integer 42"],
    ['(int) "12" + 1', "Integer 13"],
    ["true ? 1 : 1 % 0", "Integer 1"],
    ["false && 1 % 0 == 0", "Boolean false"],
    ['[1, 2] contains "2"', "Boolean true"],
    ['"12" == 12.0', "Boolean true"],
    ['"1" == "01"', "Boolean false"],
    ["null > 1", "Boolean false"],
    ["“curly” + ‘s’", "String curlys"],
    ["'\\001'.codePointAt(0)", "Integer 1"],
  ])("%s gives %s", (text, result) => expect(typed(text)).toBe(result));

  test.each([
    ["5 / 2", "Integer 2"],
    ["'a' + 1", "Integer 98"],
    ["(byte) 200", "Byte -56"],
  ])("read as Java, %s gives %s", (text, result) => expect(typed(text, {}, { java: true })).toBe(result));

  test.each([
    ["1 % 0", "Division by zero"],
    ['"a" * 2', 'needs a number, not "a"'],
    ["1 && true", "needs true or false"],
    ["(int) 3000000000", "does not fit"],
    ['#{abs("4")}', "abs cannot take (String). Use abs(value: Number)."],
    ["x != #{Any()}", "is a condition"],
  ])("%s is an error", (text, message) => expect(() => evaluate(text, { x: 1 })).toThrow(message));

  test("a condition sees the actual value and references", () => {
    const condition = "x >= ${low} && x < ${low} + 0.5";
    expect(evaluate(condition, { x: Big("10.25"), low: Big("10.25") })).toBe(true);
    expect(evaluate(condition, { x: Big("10.75"), low: Big("10.25") })).toBe(false);
    expect(evaluate("x == BUY", { x: Char.of("1") }, { constants: new Map([["BUY", Char.of("1")]]) })).toBe(true);
  });

  test.each([
    ["x>5", true],
    ["#{getSize(x)} == 2", true],
    ["x", false],
    ["x.length() > 3", false],
    ['"a x b"', false],
  ])("whether %s is a condition: %s", (text, is) => expect(hasActualToken(text)).toBe(is));
});

describe("faults of syntax", () => {
  test.each([
    ["1 +", "ends where a value should follow"],
    ["x = 1", 'write "=="'],
    ["ID-${o.Id}", '"ID" is not a known name'],
    ["#{ClOrdId2()}", 'Did you mean "ClOrdID"?'],
    ["#{ClOrdID}", "is not a function call"],
    ["${o.Id", "no closing brace"],
  ])("%s is explained", (text, message) => expect(refusalOf(text).message).toContain(message));

  test("a call with the wrong number of arguments is a warning that lists the forms", () => {
    expect(parseExpression("#{abs(1, 2)}").warnings).toEqual(["abs cannot take 2 arguments. Use abs(value: Number)."]);
  });
});

describe("what an expression can reach", () => {
  test.each([
    "Runtime.getRuntime()",
    'System.getenv("HOME")',
    '"".getClass()',
    'new java.io.File("a")',
    '"".constructor()',
  ])("%s is refused by name", (text) =>
    expect(refusalOf(text)).toMatchObject({ unsupported: true, message: expect.stringContaining("not among") }),
  );

  test.each(["constructor", "__proto__", "prototype", "fields", "content", "intCompact"])(
    "no value has a %s",
    (name) => {
      const message = new MapMessage("Order");
      for (const owner of ['"a"', "[1]", "1B", "[:]", "${message}", "LocalDate.now()", "ZoneOffset.UTC", "#{Any()}"]) {
        expect(() => evaluate(`(${owner}).${name}`, { message })).toThrow(`There is no "${name}"`);
      }
      expect(evaluate(`[:]["${name}"]`)).toBeNull();
      expect(() => evaluate(`[1]["${name}"]`)).toThrow("cannot be taken");
      expect(shown(`["${name}": 1]`)).toBe(`{${name}=1}`);
    },
  );

  test("the Java members are listed by class", () => {
    expect(javaClasses().find(({ name }) => name === "BigDecimal")).toMatchObject({
      constants: expect.arrayContaining(["ZERO"]),
      statics: expect.arrayContaining(["valueOf(value: BigDecimal)"]),
      methods: expect.arrayContaining(["setScale(scale: int, mode?: RoundingMode)"]),
    });
  });
});

describe("limits", () => {
  test.each([
    ["length", `"${"a".repeat(100_000)}"`, "100,000 characters"],
    ["nesting", `${"(".repeat(5000)}1${")".repeat(5000)}`, "100 deep"],
    ["signs", `${"!".repeat(5000)}true`, "100 deep"],
    ["chains", `1${"+1".repeat(5000)}`, "1,000 operations"],
  ])("on %s", (_, text, message) => expect(refusalOf(text).message).toContain(message));

  test.each([
    ['"ab".repeat(2000000000)', "4,000,000 characters"],
    ["#{GetRandomString(2000000000)}", "4,000,000 characters"],
    ['String.format("%9000000d", 1)', "4,000,000 characters"],
    ["10B ** 1000000000", "2,000 digits"],
    ["1B.setScale(1000000000)", "2,000 digits"],
    ["#{round(1.5, 1000000000)}", "2,000 digits"],
  ])("%s is refused before it is made", (text, message) => expect(() => evaluate(text)).toThrow(message));

  test("many costly steps add up, and the next evaluation starts afresh", () => {
    const long = "a".repeat(1_000_000);
    expect(() => evaluate(Array(500).fill("${long}.hashCode()").join(" + "), { long })).toThrow("steps of work");
    expect(evaluate("${long}.length()", { long })).toBe(1_000_000);
  });
});
