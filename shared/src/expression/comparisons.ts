import {
  asDateTime,
  Char,
  isNumber,
  isTemporal,
  looseEquals,
  Message,
  quoteValue,
  type ScalarType,
  type Tolerance,
  TypedNumber,
  toDecimal,
  toText,
  tryParseScalar,
  typeNameOf,
  type Value,
  ValueError,
} from "../message/index.ts";
import { numberOf } from "./arithmetic.ts";
import { javaText } from "./java-text.ts";
import { decimalValue, doubleValue } from "./numbers.ts";
import { matchesInFull, patternOf } from "./regex/index.ts";
import { searchable } from "./work.ts";

export type Comparison = (left: Value, right: Value, tolerance: Tolerance) => boolean;

const isText = (value: Value) => typeof value === "string" || value instanceof Char;
const isNotFinite = (value: Value) => value instanceof TypedNumber && !Number.isFinite(value.value);
const sign = <Side>(left: Side, right: Side) =>
  left < right ? -1 : left > right ? 1 : left === right ? 0 : Number.NaN;

const readLike = (value: Value, other: Value) =>
  typeof value === "string" ? (tryParseScalar(value, typeNameOf(other) as ScalarType) ?? value) : value;

/** Negative, zero or positive; NaN where there is no order, as against null. What is equal within the tolerance is zero. */
export function order(left: Value, right: Value, tolerance: Tolerance, operator: string): number {
  if (typeof left === "number" && typeof right === "number") return left - right;
  if (left === null || right === null) return Number.NaN;
  if (isText(left) && isText(right)) return sign(toText(left), toText(right));
  if (isNumber(left) || isNumber(right)) {
    const [a, b] = [numberOf(left, operator), numberOf(right, operator)];
    if (isNotFinite(a) || isNotFinite(b)) return sign(doubleValue(a), doubleValue(b));
    return looseEquals(a, b, tolerance) ? 0 : decimalValue(a).compareTo(decimalValue(b));
  }
  if (isTemporal(left) || isTemporal(right)) {
    const [a, b] = [readLike(left, right), readLike(right, left)];
    if (isTemporal(a) && isTemporal(b) && typeNameOf(a) === typeNameOf(b))
      return asDateTime(a).compareTo(asDateTime(b));
  }
  throw new ValueError(`"${operator}" cannot compare ${quoteValue(left)} with ${quoteValue(right)}.`);
}

function contains(whole: Value, part: Value, tolerance: Tolerance): boolean {
  if (whole === null) return false;
  if (Array.isArray(whole)) return whole.some((item) => looseEquals(item, part, tolerance));
  if (whole instanceof Message) return whole.get(javaText(part)) !== undefined;
  if (isText(whole)) return searchable(toText(whole), javaText(part)).includes(javaText(part));
  throw new ValueError(`"contains" needs text, a list or a map on its left, not ${quoteValue(whole)}.`);
}

export function isEmpty(value: Value): boolean {
  if (value === null || value === false) return true;
  if (typeof value === "string") return value.trim() === "";
  if (value instanceof Message) return Array.from(value.entries()).length === 0;
  return Array.isArray(value) ? value.length === 0 : isNumber(value) && toDecimal(value)?.signum() === 0;
}

export const COMPARISONS: ReadonlyMap<string, Comparison> = new Map<string, Comparison>([
  ["==", looseEquals],
  ["!=", (left, right, tolerance) => !looseEquals(left, right, tolerance)],
  ["<", (left, right, tolerance) => order(left, right, tolerance, "<") < 0],
  ["<=", (left, right, tolerance) => order(left, right, tolerance, "<=") <= 0],
  [">", (left, right, tolerance) => order(left, right, tolerance, ">") > 0],
  [">=", (left, right, tolerance) => order(left, right, tolerance, ">=") >= 0],
  ["contains", contains],
  ["~=", (left, right) => matchesInFull(patternOf(javaText(right)), left)],
]);
