import { Big, BigDecimal } from "bigdecimal.js";
import { isTemporal, toDecimal, tryParseScalar } from "./convert.ts";
import type { Tolerance } from "./filter.ts";
import { Message } from "./message.ts";
import { toText, typeNameOf } from "./text.ts";
import { Char, Opaque, type ScalarType, TypedNumber, type Value } from "./values.ts";

export const EXACTLY: Tolerance = { precision: Big(0) };

type Equality = (a: Value, b: Value, tolerance: Tolerance) => boolean;

export const isNumber = (value: Value): value is number | bigint | TypedNumber | BigDecimal =>
  typeof value === "number" || typeof value === "bigint" || value instanceof TypedNumber || value instanceof BigDecimal;

export const isFloating = (value: Value): value is TypedNumber & { type: "Float" | "Double" } =>
  value instanceof TypedNumber && (value.type === "Double" || value.type === "Float");

/** Ids and counts get no tolerance, however wide it is set. */
function isWhole(value: Value, decimal: BigDecimal): boolean {
  return typeof value === "string" ? decimal.scale() <= 0 : !(value instanceof BigDecimal || isFloating(value));
}

/** At least one side is a number. The difference is taken in decimal, so no digit is lost on the way. */
function sameNumber(a: Value, b: Value, { precision }: Tolerance): boolean {
  if (a instanceof TypedNumber && b instanceof TypedNumber && a.type === b.type && a.value === b.value) return true;
  const left = toDecimal(a);
  const right = toDecimal(b);
  if (!left || !right) return (isFloating(a) || isFloating(b)) && !left && !right && sameInfinityOrNaN(a, b);
  if (left.compareTo(right) === 0) return true;
  if (isWhole(a, left) && isWhole(b, right)) return false;
  return left.subtract(right).abs().compareTo(precision) <= 0;
}

function sameInfinityOrNaN(a: Value, b: Value): boolean {
  return [a, b].every((side) => typeof side === "string" || isFloating(side)) && toText(a) === toText(b);
}

function sameFields(a: Message, b: Message, equal: Equality, tolerance: Tolerance): boolean {
  let count = 0;
  for (const [name, value] of a.entries()) {
    const other = b.get(name);
    if (other === undefined || !equal(value, other, tolerance)) return false;
    count++;
  }
  return count === Array.from(b.entries()).length;
}

/** Lists, messages, dates and opaque values. */
function sameStructure(a: Value, b: Value, equal: Equality, tolerance: Tolerance): boolean {
  if (Array.isArray(a)) {
    return Array.isArray(b) && a.length === b.length && a.every((item, i) => equal(item, b[i] ?? null, tolerance));
  }
  if (a instanceof Message) {
    return b instanceof Message && (a.name === b.name || !a.name || !b.name) && sameFields(a, b, equal, tolerance);
  }
  if (isTemporal(a)) return a.equals(b);
  return a instanceof Opaque && b instanceof Opaque && a.typeName === b.typeName && a.toString() === b.toString();
}

function textEquals(text: string, other: Value, tolerance: Tolerance): boolean {
  if (typeof other === "string") return text === other;
  if (other instanceof Char) return text === other.value;
  if (isNumber(other)) return sameNumber(text, other, tolerance);
  if (typeof other === "boolean") return tryParseScalar(text, "Boolean") === other;
  if (isTemporal(other)) return other.equals(tryParseScalar(text, typeNameOf(other) as ScalarType));
  return other instanceof Opaque && text === other.toString();
}

/**
 * What `x == value` means. Text is read as the type of the other side, so "12" equals 12 and 12.0,
 * but two texts are equal only letter for letter: "1" is not "01".
 */
export function looseEquals(a: Value, b: Value, tolerance: Tolerance): boolean {
  if (a === b) return true;
  if (a === null || b === null || (typeof a === typeof b && typeof a !== "object")) return false;
  if (typeof a === "string") return textEquals(a, b, tolerance);
  if (typeof b === "string") return textEquals(b, a, tolerance);
  if (a instanceof Char) return textEquals(a.value, b, tolerance);
  if (b instanceof Char) return textEquals(b.value, a, tolerance);
  if (isNumber(a)) return isNumber(b) && sameNumber(a, b, tolerance);
  return sameStructure(a, b, looseEquals, tolerance);
}

/** The same type and the same value. A decimal's scale does not count. */
export function strictEquals(a: Value, b: Value, tolerance: Tolerance = EXACTLY): boolean {
  if (a === b) return true;
  if (typeof a !== "object" || typeof b !== "object" || typeNameOf(a) !== typeNameOf(b)) return false;
  if (a instanceof Char) return b instanceof Char && a.value === b.value;
  if (isNumber(a)) return isNumber(b) && sameNumber(a, b, tolerance);
  return sameStructure(a, b, strictEquals, tolerance);
}
