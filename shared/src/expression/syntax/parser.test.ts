import fc from "fast-check";
import { expect, test } from "vitest";
import { ValueError } from "../../message/index.ts";
import { ExpressionError, FUNCTIONS, parseExpression } from "../index.ts";
import { JAVA_MEMBERS } from "../java/index.ts";
import { evaluate } from "../testing/evaluate.ts";

const runs = (numRuns) => ({ seed: 20250131, numRuns });

const PIECES = (
  '1 -2 3L 0.5 1e400 7B 0xFF 09 "a" \'b\' " “ \\ x null true empty new int BigDecimal Math . .? , : ? ( ) [ ] { } ; ' +
  "+ - * / % ** ! ~ == != <= >>> && || ~= contains instanceof ${a} ${ %{s.F[0]} #{ #{abs( #{toList( )} length toString()"
).split(" ");

test("any text is read, or refused with the parser's own error; any evaluation ends likewise", () => {
  const soup = fc.array(fc.constantFrom(...PIECES, " "), { maxLength: 8 }).map((pieces) => pieces.join(""));
  let evaluated = 0;
  const property = fc.property(fc.oneof(soup, soup, fc.string({ unit: "binary" })), fc.boolean(), (text, java) => {
    try {
      parseExpression(text, { java });
    } catch (error) {
      return error instanceof ExpressionError;
    }
    evaluated++;
    try {
      return evaluate(text, { a: 1, s: "t", x: null }, { java }) !== undefined;
    } catch (error) {
      return error instanceof ValueError;
    }
  });
  fc.assert(property, runs(10_000));
  expect(evaluated).toBeGreaterThan(100);
});

const OPERATORS = [
  ["|", 1, (a, b) => a | b],
  ["^", 2, (a, b) => a ^ b],
  ["&", 3, (a, b) => a & b],
  ["<<", 4, (a, b) => a << (b & 63n)],
  [">>", 4, (a, b) => a >> (b & 63n)],
  ["+", 5, (a, b) => a + b],
  ["-", 5, (a, b) => a - b],
  ["*", 6, (a, b) => a * b],
];

test("a tree printed with the fewest brackets gives the tree's value, in 64 bits", () => {
  const bracketed = ({ text, level }, needed) => (level < needed ? `(${text})` : text);
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 5 },
      fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }).map((value) => ({ text: `${value}L`, level: 9, value })),
      ...[1, 2].map(() =>
        fc
          .tuple(tie("tree"), fc.constantFrom(...OPERATORS), tie("tree"))
          .map(([left, [symbol, level, apply], right]) => ({
            text: `${bracketed(left, level)} ${symbol} ${bracketed(right, level + 1)}`,
            level,
            value: BigInt.asIntN(64, apply(left.value, right.value)),
          })),
      ),
    ),
  }));
  fc.assert(
    fc.property(tree, ({ text, value }) => evaluate(text) === value),
    runs(1000),
  );
});

test("sums and products of decimals are exact", () => {
  const cents = fc.bigInt({ min: -(10n ** 30n), max: 10n ** 30n });
  const property = fc.property(cents, cents, cents, (a, b, c) => {
    const result = evaluate(`${a}e-2B * ${b}e-2B + ${c}e-4B`);
    expect([result.unscaledValue(), result.scale()]).toEqual([a * b + c, 4]);
  });
  fc.assert(property, runs(300));
});

test("any text survives being written as a string", () => {
  const property = fc.property(fc.string({ unit: "binary" }), (text) => evaluate(JSON.stringify(text)) === text);
  fc.assert(property, runs(1000));
});

const SAMPLES = {
  int: ["0", "2", "-1", "2147483647"],
  long: ["1L", "-9223372036854775808L"],
  double: ["-0.0", "2.5", "Double.NaN", "1e300"],
  BigDecimal: ["0B", "-1.50B", "1e1999B"],
  String: ['""', '"a"', '"D+1"', '"yyyy"', '"UTC"', '"12"', '"ms"'],
  char: ["'7'"],
  boolean: ["true"],
  LocalDate: ["LocalDate.now()"],
  LocalTime: ["LocalTime.MAX"],
  LocalDateTime: ["LocalDateTime.now()"],
  List: ["[]", "[1, null]"],
  Map: ['["a": 1]'],
  Expected: ["#{Expected(1)}"],
  ChronoUnit: ["ChronoUnit.NANOS", "ChronoUnit.MONTHS"],
  DateTimeFormatter: ["DateTimeFormatter.ISO_DATE"],
  DayOfWeek: ["DayOfWeek.MONDAY"],
  Duration: ["Duration.ofMillis(-5)"],
  Instant: ["Instant.now()"],
  MathContext: ["MathContext.DECIMAL32"],
  Month: ["Month.MAY"],
  RoundingMode: ["RoundingMode.UP"],
  ZonedDateTime: ['ZonedDateTime.now(ZoneId.of("Asia/Tokyo"))'],
  ZoneId: ["ZoneOffset.UTC"],
};
SAMPLES.Number = [...SAMPLES.int, ...SAMPLES.long, ...SAMPLES.double, ...SAMPLES.BigDecimal];
SAMPLES.Temporal = [...SAMPLES.LocalDate, ...SAMPLES.LocalTime, ...SAMPLES.LocalDateTime];
SAMPLES.Object = ["null", ...SAMPLES.Number, ...SAMPLES.String, ...SAMPLES.List];

function callOf(signature, wrap) {
  const [name, list] = signature.slice(0, -1).split("(");
  const types = list ? list.split(", ").map((parameter) => parameter.replace(/^.*: |\.\.\.$/g, "")) : [];
  return fc.tuple(...types.map((type) => fc.constantFrom(...SAMPLES[type]))).chain((args) => wrap(name, `(${args})`));
}

test("every function and Java member gives a sound value or a sentence, whatever its arguments", () => {
  const calls = [
    ...FUNCTIONS.flatMap(({ signatures }) => signatures).map((signature) =>
      callOf(signature, (name, args) => fc.constant(`#{${name}${args}}`)),
    ),
    ...JAVA_MEMBERS.filter(({ overload }) => overload).map(({ kind, owner, overload }) =>
      callOf(overload.signature, (name, args) => {
        if (kind === "method") return fc.constantFrom(...SAMPLES[owner]).map((self) => `(${self}).${name}${args}`);
        return fc.constant(name === "new" ? `new ${owner}${args}` : `${owner}.${name}${args}`);
      }),
    ),
  ];
  const isSound = (text) => {
    try {
      const value = evaluate(text);
      if (typeof value === "number") return Object.is(value, value | 0);
      return typeof value === "bigint" ? BigInt.asIntN(64, value) === value : value !== undefined;
    } catch (error) {
      return error instanceof ValueError && !(error.cause instanceof TypeError);
    }
  };
  expect(calls.flatMap((call) => fc.sample(call, runs(12))).filter((text) => !isSound(text))).toEqual([]);
});
