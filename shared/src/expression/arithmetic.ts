import { type BigDecimal, Char, isNumber, quoteValue, toDecimal, type Value, ValueError } from "../message/index.ts";
import { javaText } from "./java-text.ts";
import { checkDecimal, checkDigits, checkSize } from "./limits.ts";
import {
  DECIMAL128,
  decimalValue,
  double,
  doublePower,
  doubleValue,
  float,
  intValue,
  type JavaNumber,
  long,
  longValue,
  narrowestWhole,
  negate,
  RANK,
  rankOf,
} from "./numbers.ts";
import { spendOn } from "./work.ts";

export type Operation = (left: Value, right: Value) => Value;

interface ByType {
  int(left: number, right: number): Value;
  long(left: bigint, right: bigint): Value;
  floating?(left: number, right: number): number;
  decimal?(left: BigDecimal, right: BigDecimal): BigDecimal;
}

/** MVEL reads numeric text as a number, which is how the strings of `SetVariables` take part in sums. */
export function numberOf(value: Value, operator: string): JavaNumber {
  if (isNumber(value)) return value;
  const decimal = toDecimal(value);
  if (decimal) return spendOn(decimal).scale() === 0 ? narrowestWhole(decimal.toBigInt()) : decimal;
  throw new ValueError(`"${operator}" needs a number, not ${quoteValue(value)}.`);
}

/** Java's binary numeric promotion, with BigDecimal above Double. */
function promoted(operator: string, byType: ByType): Operation {
  return (leftValue, rightValue) => {
    if (typeof leftValue === "number" && typeof rightValue === "number") return byType.int(leftValue, rightValue);
    const left = numberOf(leftValue, operator);
    const right = numberOf(rightValue, operator);
    const rank = Math.max(rankOf(left), rankOf(right));
    if (rank <= RANK.Integer) return byType.int(intValue(left), intValue(right));
    if (rank === RANK.Long) return byType.long(longValue(left), longValue(right));
    if (!byType.floating || !byType.decimal) throw new ValueError(`"${operator}" needs whole numbers.`);
    if (rank === RANK.BigDecimal) return checkDecimal(byType.decimal(decimalValue(left), decimalValue(right)));
    if (rank === RANK.Double) return double(byType.floating(doubleValue(left), doubleValue(right)));
    return float(byType.floating(Math.fround(doubleValue(left)), Math.fround(doubleValue(right))));
  };
}

export function nonZero<Divisor extends number | bigint | BigDecimal>(divisor: Divisor): Divisor {
  if (typeof divisor === "object" ? divisor.signum() : divisor) return divisor;
  throw new ValueError("Division by zero.");
}

export function decimalPower(base: BigDecimal, exponent: number): BigDecimal {
  checkDigits(exponent);
  checkDigits((base.precision() - 1) * exponent);
  return exponent < 0 ? nonZero(base).pow(exponent, DECIMAL128) : base.pow(exponent);
}

const sum = promoted("+", {
  int: (a, b) => (a + b) | 0,
  long: (a, b) => long(a + b),
  floating: (a, b) => a + b,
  decimal: (a, b) => a.add(b),
});

function add(left: Value, right: Value): Value {
  if (typeof left === "string" || typeof right === "string" || left instanceof Char || right instanceof Char) {
    const text = javaText(left) + javaText(right);
    return checkSize(text);
  }
  return Array.isArray(left) ? checkSize(left.concat(right)) : sum(left, right);
}

const FRACTIONAL_DIVISION = {
  floating: (a: number, b: number) => a / b,
  decimal: (a: BigDecimal, b: BigDecimal) => a.divideWithMathContext(nonZero(b), DECIMAL128),
};
const fitsDouble = (whole: bigint) => BigInt.asIntN(54, whole) === whole;

function power(leftValue: Value, rightValue: Value): Value {
  const [base, exponent] = [numberOf(leftValue, "**"), numberOf(rightValue, "**")];
  const rank = rankOf(base);
  if (typeof exponent === "number" && rank === RANK.BigDecimal) {
    return checkDecimal(decimalPower(decimalValue(base), exponent));
  }
  if (typeof exponent === "number" && rank <= RANK.Long && exponent >= 0) {
    return narrowestWhole(checkDecimal(decimalPower(decimalValue(base), exponent)).toBigInt());
  }
  return double(doublePower(doubleValue(base), doubleValue(exponent)));
}

function bitwise(operator: string, byType: ByType): Operation {
  const onNumbers = promoted(operator, byType);
  return (left, right) =>
    typeof left === "boolean" && typeof right === "boolean"
      ? byType.int(Number(left), Number(right)) === 1
      : onNumbers(left, right);
}

/** The result has the type of the left side alone. */
function shift(operator: string, byType: ByType): Operation {
  const onNumbers = promoted(operator, byType);
  return (left, right) => onNumbers(left, typeof right === "bigint" ? intValue(right) : right);
}

const MVEL = new Map<string, Operation>(
  Object.entries({
    "+": add,
    "-": promoted("-", {
      int: (a, b) => (a - b) | 0,
      long: (a, b) => long(a - b),
      floating: (a, b) => a - b,
      decimal: (a, b) => a.subtract(b),
    }),
    "*": promoted("*", {
      int: Math.imul,
      long: (a, b) => long(a * b),
      floating: (a, b) => a * b,
      decimal: (a, b) => a.multiply(b),
    }),
    "/": promoted("/", {
      int: (a, b) => double(a / b),
      long: (a, b) =>
        fitsDouble(a) && fitsDouble(b)
          ? double(Number(a) / Number(b))
          : FRACTIONAL_DIVISION.decimal(decimalValue(a), decimalValue(b)),
      ...FRACTIONAL_DIVISION,
    }),
    "%": promoted("%", {
      int: (a, b) => (a % nonZero(b)) | 0,
      long: (a, b) => a % nonZero(b),
      floating: (a, b) => a % b,
      decimal: (a, b) => a.remainder(nonZero(b)),
    }),
    "**": power,
    "&": bitwise("&", { int: (a, b) => a & b, long: (a, b) => a & b }),
    "|": bitwise("|", { int: (a, b) => a | b, long: (a, b) => a | b }),
    "^": bitwise("^", { int: (a, b) => a ^ b, long: (a, b) => a ^ b }),
    "<<": shift("<<", { int: (a, b) => a << b, long: (a, b) => long(a << (b & 63n)) }),
    ">>": shift(">>", { int: (a, b) => a >> b, long: (a, b) => a >> (b & 63n) }),
    ">>>": shift(">>>", { int: (a, b) => (a >>> b) | 0, long: (a, b) => long(BigInt.asUintN(64, a) >> (b & 63n)) }),
  }),
);

const javaDivision = promoted("/", {
  int: (a, b) => (a / nonZero(b)) | 0,
  long: (a, b) => long(a / nonZero(b)),
  ...FRACTIONAL_DIVISION,
});
const codeOf = (value: Value) => (value instanceof Char ? value.value.charCodeAt(0) : value);

export function arithmeticOf(operator: string, java: boolean): Operation | undefined {
  const operation = java && operator === "/" ? javaDivision : MVEL.get(operator);
  if (!java || !operation) return operation;
  return (left, right) =>
    typeof left === "string" || typeof right === "string"
      ? operation(left, right)
      : operation(codeOf(left), codeOf(right));
}

export function applySign(operator: string, value: Value): Value {
  const number = numberOf(value, operator);
  if (operator !== "~") return operator === "-" ? negate(number) : number;
  if (rankOf(number) > RANK.Long) throw new ValueError('"~" needs a whole number.');
  return typeof number === "bigint" ? ~number : ~intValue(number);
}
