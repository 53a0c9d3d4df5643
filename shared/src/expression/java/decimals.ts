import { MC, RoundingMode } from "bigdecimal.js";
import { Big, type BigDecimal, convertTo, parseScalar, ValueError } from "../../message/index.ts";
import { decimalPower, nonZero } from "../arithmetic.ts";
import { JavaObject } from "../calls/parameters.ts";
import { checkDigits } from "../limits.ts";
import { ROUNDING_MODES, roundingModeOf } from "../numbers.ts";
import { constants, methods, statics } from "./declaration.ts";

const modeObject = (mode: RoundingMode) => new JavaObject("RoundingMode", mode, RoundingMode[mode]);

function contextObject(precision: number, mode = RoundingMode.HALF_UP) {
  const text = `precision=${precision} roundingMode=${RoundingMode[mode]}`;
  return new JavaObject("MathContext", MC(checkDigits(precision), mode), text);
}

/** For the old constants, such as `BigDecimal.ROUND_HALF_UP`. */
function modeAt(ordinal: number): RoundingMode {
  const name = ROUNDING_MODES[ordinal];
  if (!name) throw new ValueError(`${ordinal} is not a rounding mode.`);
  return RoundingMode[name];
}

/** Every digit of the binary value, as Java's constructor gives: 0.1 has 55. */
function exactly(value: number): BigDecimal {
  if (!Number.isFinite(value)) throw new ValueError(`${value} has no decimal value.`);
  let [whole, halvings] = [value, 0];
  for (; !Number.isInteger(whole); halvings++) whole *= 2;
  return Big(BigInt(whole) * 5n ** BigInt(halvings), halvings);
}

const ofText = (text: string) => parseScalar(text, "BigDecimal") as BigDecimal;
const divide = (value: BigDecimal, divisor: BigDecimal, scale: number, mode: RoundingMode) =>
  value.divide(nonZero(divisor), checkDigits(scale), mode);

export const DECIMAL_MEMBERS = [
  ...constants("BigDecimal", {
    ZERO: Big(0),
    ONE: Big(1),
    TEN: Big(10),
    ...Object.fromEntries(ROUNDING_MODES.map((name, ordinal) => [`ROUND_${name}`, ordinal])),
  }),
  ...statics("BigDecimal", {
    "new(text: String, context?: MathContext)": (text, context) => ofText(text).plus(context),
    "new(value: long, context?: MathContext)": (value, context) => Big(value).plus(context),
    "new(value: double, context?: MathContext)": (value, context) => exactly(value).plus(context),
    "new(value: BigDecimal)": (value) => value,
    "valueOf(unscaled: long, scale?: int)": (unscaled, scale = 0) =>
      Big(unscaled).scaleByPowerOfTen(-checkDigits(scale)),
    "valueOf(value: BigDecimal)": (value) => value,
  }),
  ...methods("BigDecimal", {
    "add(other: BigDecimal, context?: MathContext)": (value, other, context) => value.add(other, context),
    "subtract(other: BigDecimal, context?: MathContext)": (value, other, context) => value.subtract(other, context),
    "multiply(other: BigDecimal, context?: MathContext)": (value, other, context) => value.multiply(other, context),
    "divide(divisor: BigDecimal, context?: MathContext)": (value, divisor, context) =>
      context ? value.divideWithMathContext(nonZero(divisor), context) : value.divide(nonZero(divisor)),
    "divide(divisor: BigDecimal, mode: RoundingMode)": (value, by, mode) => divide(value, by, value.scale(), mode),
    "divide(divisor: BigDecimal, mode: int)": (value, by, mode) => divide(value, by, value.scale(), modeAt(mode)),
    "divide(divisor: BigDecimal, scale: int, mode: RoundingMode)": divide,
    "divide(divisor: BigDecimal, scale: int, mode: int)": (value, by, scale, mode) =>
      divide(value, by, scale, modeAt(mode)),
    "divideToIntegralValue(divisor: BigDecimal)": (value, divisor) => value.divideToIntegralValue(nonZero(divisor)),
    "remainder(divisor: BigDecimal)": (value, divisor) => value.remainder(nonZero(divisor)),
    "pow(exponent: int)": decimalPower,
    "negate()": (value) => value.negate(),
    "abs()": (value) => value.abs(),
    "min(other: BigDecimal)": (value, other) => value.min(other),
    "max(other: BigDecimal)": (value, other) => value.max(other),
    "compareTo(other: BigDecimal)": (value, other) => value.compareTo(other),
    "signum()": (value) => value.signum(),
    "scale()": (value) => value.scale() | 0,
    "precision()": (value) => value.precision(),
    "setScale(scale: int, mode?: RoundingMode)": (value, scale, mode) => value.setScale(checkDigits(scale), mode),
    "setScale(scale: int, mode: int)": (value, scale, mode) => value.setScale(checkDigits(scale), modeAt(mode)),
    "round(context: MathContext)": (value, context) => value.round(context),
    "stripTrailingZeros()": (value) => value.stripTrailingZeros(),
    "movePointLeft(places: int)": (value, places) => value.movePointLeft(checkDigits(places)),
    "movePointRight(places: int)": (value, places) => value.movePointRight(checkDigits(places)),
    "scaleByPowerOfTen(power: int)": (value, power) => value.scaleByPowerOfTen(checkDigits(power)),
    "ulp()": (value) => value.ulp(),
    "toPlainString()": (value) => value.toPlainString(),
    "toEngineeringString()": (value) => value.toEngineeringString(),
    "intValueExact()": (value) => convertTo(value, "Integer"),
    "longValueExact()": (value) => convertTo(value, "Long"),
  }),
  ...constants(
    "RoundingMode",
    Object.fromEntries(ROUNDING_MODES.map((name) => [name, modeObject(RoundingMode[name])])),
  ),
  ...statics("RoundingMode", { "valueOf(name: String)": (name) => modeObject(roundingModeOf(name)) }),
  ...constants("MathContext", {
    UNLIMITED: contextObject(0),
    DECIMAL32: contextObject(7, RoundingMode.HALF_EVEN),
    DECIMAL64: contextObject(16, RoundingMode.HALF_EVEN),
    DECIMAL128: contextObject(34, RoundingMode.HALF_EVEN),
  }),
  ...statics("MathContext", {
    "new(precision: int, mode?: RoundingMode)": (precision, mode) => contextObject(precision, mode),
  }),
];
