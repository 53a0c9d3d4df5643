import { MC, RoundingMode } from "bigdecimal.js";
import {
  Big,
  BigDecimal,
  isFloating,
  printedValue,
  quoteValue,
  TypedNumber,
  toDecimal,
  type Value,
  ValueError,
} from "../message/index.ts";
import { javaText } from "./java-text.ts";

export type JavaNumber = number | bigint | TypedNumber | BigDecimal;
export type NumberType = "Byte" | "Short" | "Integer" | "Long" | "Float" | "Double" | "BigDecimal";

/** A number widens to any type of a higher rank. */
export const RANK = { Byte: 0, Short: 1, Integer: 2, Long: 3, Float: 4, Double: 5, BigDecimal: 6 } as const;
export const DECIMAL128 = MC(34, RoundingMode.HALF_EVEN);
export const LONG_MAX = 2n ** 63n - 1n;
export const LONG_MIN = -(2n ** 63n);
export const INT_MAX = 2 ** 31 - 1;
export const INT_MIN = -(2 ** 31);

export const double = (value: number) => new TypedNumber("Double", value);
export const float = (value: number) => new TypedNumber("Float", Math.fround(value));
export const long = (value: bigint) => BigInt.asIntN(64, value);

/** -1 for anything but a number. */
export function rankOf(value: Value): number {
  if (typeof value === "number") return RANK.Integer;
  if (typeof value === "bigint") return RANK.Long;
  if (value instanceof TypedNumber) return RANK[value.type];
  return value instanceof BigDecimal ? RANK.BigDecimal : -1;
}

export function narrowestWhole(whole: bigint): JavaNumber {
  if (whole >= INT_MIN && whole <= INT_MAX) return Number(whole);
  return long(whole) === whole ? whole : Big(whole);
}

/** A Float counts as what it prints as, so that the Float 1.1 plus 1.0 is 2.1. */
export function doubleValue(value: JavaNumber): number {
  if (value instanceof TypedNumber) return printedValue(value);
  return Number(value instanceof BigDecimal ? value.toString() : value);
}

export function decimalValue(value: JavaNumber): BigDecimal {
  const decimal = toDecimal(value);
  if (!decimal) throw new ValueError(`${quoteValue(value)} has no decimal value.`);
  // Java prints the Double 5 as 5.0, and its decimal keeps that scale.
  return isFloating(value) ? Big(javaText(value)) : decimal;
}

/** As Java: a floating value stops at the end of the range, and any other wraps. */
export function longValue(value: JavaNumber): bigint {
  if (value instanceof BigDecimal) return long(value.toBigInt());
  if (!(value instanceof TypedNumber)) return BigInt(value);
  if (Math.abs(value.value) < 2 ** 63) return BigInt(Math.trunc(value.value));
  return value.value > 0 ? LONG_MAX : value.value < 0 ? LONG_MIN : 0n;
}

export function intValue(value: JavaNumber): number {
  if (typeof value === "number") return value;
  if (value instanceof TypedNumber) return Math.min(INT_MAX, Math.max(INT_MIN, value.value)) | 0;
  return Number(BigInt.asIntN(32, longValue(value)));
}

/** Java's cast between numbers. */
export function narrowTo(value: JavaNumber, type: NumberType): JavaNumber {
  switch (type) {
    case "Byte":
      return new TypedNumber(type, (intValue(value) << 24) >> 24);
    case "Short":
      return new TypedNumber(type, (intValue(value) << 16) >> 16);
    case "Integer":
      return intValue(value);
    case "Long":
      return longValue(value);
    case "Float":
      return float(doubleValue(value));
    case "Double":
      return double(doubleValue(value));
    case "BigDecimal":
      return decimalValue(value);
  }
}

export function negate(value: JavaNumber): JavaNumber {
  if (value instanceof BigDecimal) return value.negate();
  if (typeof value === "bigint") return long(-value);
  if (value instanceof TypedNumber && rankOf(value) > RANK.Long) return new TypedNumber(value.type, -value.value);
  return -intValue(value) | 0;
}

export function absolute(value: JavaNumber): JavaNumber {
  if (value instanceof TypedNumber) return narrowTo(double(Math.abs(value.value)), value.type);
  if (value instanceof BigDecimal) return value.abs();
  return value < 0 ? negate(value) : value;
}

export function nextDouble(value: number): number {
  if (Number.isNaN(value) || value === Number.POSITIVE_INFINITY) return value;
  if (value === 0) return Number.MIN_VALUE;
  const bits = new DataView(new ArrayBuffer(8));
  bits.setFloat64(0, value);
  bits.setBigInt64(0, bits.getBigInt64(0) + (value > 0 ? 1n : -1n));
  return bits.getFloat64(0);
}

/** Java's `Long.parseLong(text, radix)`, for a type of so many bits. */
export function parseWhole(text: string, radix: number, bits: number): bigint {
  const [, sign, letters = ""] = /^([+-]?)([\da-z]{1,100})$/i.exec(text) ?? [];
  const digits = Array.from(letters, (letter) => Number.parseInt(letter, 36));
  const size = digits.reduce((sum, digit) => sum * BigInt(radix) + BigInt(digit), 0n);
  const whole = sign === "-" ? -size : size;
  const isValid = radix >= 2 && radix <= 36 && digits.length && digits.every((digit) => digit < radix);
  if (isValid && BigInt.asIntN(bits, whole) === whole) return whole;
  throw new ValueError(`${quoteValue(text)} is not a whole number of ${bits} bits in base ${radix}.`);
}

export const ROUNDING_MODES = [
  "UP",
  "DOWN",
  "CEILING",
  "FLOOR",
  "HALF_UP",
  "HALF_DOWN",
  "HALF_EVEN",
  "UNNECESSARY",
] as const;

export function roundingModeOf(name: string): RoundingMode {
  const mode = ROUNDING_MODES.find((known) => known === name.toUpperCase());
  if (!mode) throw new ValueError(`${quoteValue(name)} is not one of the modes ${ROUNDING_MODES.join(", ")}.`);
  return RoundingMode[mode];
}

/** JavaScript's `10 ** -4` can be a bit off, and powers of ten scale prices. */
export function doublePower(base: number, exponent: number): number {
  return base === 10 && Number.isInteger(exponent) && Math.abs(exponent) < 400
    ? Number(`1e${exponent}`)
    : base ** exponent;
}
