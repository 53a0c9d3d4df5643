import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  Big,
  Char,
  convertTo,
  LocalDate,
  LocalTime,
  looseEquals,
  MASK,
  mapOf,
  parseScalar,
  SCALAR_TYPES,
  strictEquals,
  TypedNumber,
  toPlain,
  toText,
  tryConvertTo,
  tryParseScalar,
  typeNameOf,
} from "./index.ts";

const runs = { seed: 11, numRuns: 2000 };
const tolerance = { precision: Big("1e-10") };
const double = (value) => new TypedNumber("Double", value);
const float = (value) => new TypedNumber("Float", Math.fround(value));

const dates = fc.integer({ min: -100_000, max: 100_000 }).map((day) => LocalDate.ofEpochDay(day));
const times = fc
  .tuple(fc.nat(86_399), fc.nat(999_999_999))
  .map(([second, nano]) => LocalTime.ofSecondOfDay(second, nano));
const scalars = fc.oneof(
  fc.boolean(),
  fc.integer(),
  fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
  fc.double().map(double),
  fc.float().map(float),
  fc.tuple(fc.bigInt(), fc.nat(30)).map(([digits, scale]) => Big(digits, scale)),
  fc.string(),
  fc.constantFrom("1", "Y", "é").map(Char.of),
  dates,
  times,
  fc.tuple(dates, times).map(([date, time]) => date.atTime(time)),
);

describe("reading text", () => {
  test("every value reads back from its text", () => {
    const property = fc.property(scalars, (value) =>
      strictEquals(parseScalar(toText(value), typeNameOf(value)), value),
    );
    fc.assert(property, runs);
  });

  test("any text gives a value of the type, or nothing", () => {
    const texts = fc.string({ unit: fc.constantFrom(..."0129.-+eE:TZ y") });
    const property = fc.property(texts, fc.constantFrom(...SCALAR_TYPES), (text, type) => {
      const value = tryParseScalar(text, type);
      return value === undefined || typeNameOf(value) === type;
    });
    fc.assert(property, runs);
  });

  test.each([
    ["20250131-09:30:00.123456789", "LocalDateTime", "2025-01-31T09:30:00.123456789"],
    ["10.50", "BigDecimal", "10.50"],
    ["+9223372036854775807", "Long", "9223372036854775807"],
  ])("%s is a %s", (text, type, shown) => expect(toText(parseScalar(text, type))).toBe(shown));

  test.each([
    ["128", "Byte"],
    ["2147483648", "Integer"],
    [" 1", "Integer"],
    ["", "Double"],
    ["1e39", "Float"],
    ["10,25", "BigDecimal"],
    ["1e999999999", "BigDecimal"],
    ["20250229", "LocalDate"],
    ["24:00:00", "LocalTime"],
  ])("%j is not a %s", (text, type) => expect(() => parseScalar(text, type)).toThrow(`"${text}" is not`));
});

describe("conversion", () => {
  test("a number that converts is still exactly the same number", () => {
    const numbers = scalars.filter((value) => /Integer|Long|Float|Double|BigDecimal/.test(typeNameOf(value)));
    const types = fc.constantFrom("Byte", "Integer", "Long", "Float", "Double", "BigDecimal", "String");
    const property = fc.property(numbers, types, (value, type) => {
      const converted = tryConvertTo(value, type);
      return converted === undefined || looseEquals(converted, value, { precision: Big(0) });
    });
    fc.assert(property, runs);
  });

  test("keeps what it can, and refuses any loss", () => {
    expect([convertTo(double(12), "Integer"), convertTo(Big("1.50"), "String")]).toEqual([12, "1.5"]);
    expect(toText(convertTo(1738315800000n, "LocalDateTime"))).toBe("2025-01-31T09:30");
    expect(() => convertTo(double(12.5), "Integer")).toThrow("12.5 is not an Integer");
    expect(() => convertTo(9007199254740993n, "Double")).toThrow("is not");
  });
});

describe("equality", () => {
  test.each([
    [12, "12"],
    [12, 12n],
    [12n, double(12)],
    [Big("12.00"), 12],
    ["-11.01", double(-11.01)],
    [float(1.1), double(1.1)],
    [double(Number.NaN), double(Number.NaN)],
    [double(0.1 + 0.2), Big("0.3")],
    [Char.of("1"), 1],
    [true, "Y"],
    [LocalDate.of(2025, 1, 31), "20250131"],
    [
      [1, "a"],
      [1n, "a"],
    ],
  ])("%s loosely equals %s", (a, b) =>
    expect([looseEquals(a, b, tolerance), looseEquals(b, a, tolerance)]).toEqual([true, true]),
  );

  test.each([
    ["1", "01"],
    ["", 0],
    [null, 0],
    [null, "null"],
    [true, 1],
    [9007199254740993n, double(9007199254740992)],
    [Big("123456789.123456789"), Big("123456789.123456788")],
    [double(Number.NaN), "a"],
    [[1], [1, 1]],
    [
      mapOf([["a", 1]]),
      mapOf([
        ["a", 1],
        ["b", 2],
      ]),
    ],
  ])("%s differs from %s", (a, b) =>
    expect([looseEquals(a, b, tolerance), looseEquals(b, a, tolerance)]).toEqual([false, false]),
  );

  test("whole numbers get no tolerance, however wide", () => {
    expect(looseEquals(1, 2n, { precision: Big(5) })).toBe(false);
    expect(looseEquals(1, double(2), { precision: Big(5) })).toBe(true);
  });

  test("strict equality minds the type, but not the scale", () => {
    expect([strictEquals(1, 1n), strictEquals("1", Char.of("1")), strictEquals(Big("1.0"), Big("1"))]).toEqual([
      false,
      false,
      true,
    ]);
  });
});

test("plain values are exact text, with secrets masked at any depth", () => {
  const message = mapOf([
    ["Id", 2n ** 63n - 1n],
    ["Users", [mapOf([["Password", "secret"]])]],
    ["__proto__", "kept"],
  ]);
  expect(JSON.stringify(toPlain(message, new Set(["Password"])))).toBe(
    `{"Id":"9223372036854775807","Users":[{"Password":"${MASK}"}],"__proto__":"kept"}`,
  );
});
