import { BigDecimal, MAX_DECIMAL_DIGITS, Message, type Value, ValueError } from "../message/index.ts";
import { spendOn } from "./work.ts";

export const MAX_EXPRESSION_LENGTH = 100_000;
/** Brackets within brackets, in an expression or in a value that it makes. */
export const MAX_NESTING = 100;
/** Operators or calls in a row, each of which takes a stack frame. */
export const MAX_CHAIN = 1000;
/** Characters of a text; characters and items, at all depths, of a list or map. */
export const MAX_VALUE_SIZE = 4_000_000;

export const withCommas = (count: number) => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

/** Call it before making the text wherever the length can be foreseen. */
export function checkLength(length: number): void {
  if (length > MAX_VALUE_SIZE) {
    throw new ValueError(`The result is larger than the limit of ${withCommas(MAX_VALUE_SIZE)} characters.`);
  }
}

/** For a scale, an exponent or a precision, before any work is done with it. */
export function checkDigits(digits: number): number {
  if (Math.abs(digits) <= MAX_DECIMAL_DIGITS) return digits;
  throw new ValueError(`The result has more than the limit of ${withCommas(MAX_DECIMAL_DIGITS)} digits.`);
}

export function checkDecimal(decimal: BigDecimal): BigDecimal {
  checkDigits(decimal.scale());
  checkDigits(decimal.precision());
  return spendOn(decimal);
}

// A list may hold one value many times over, so its printed size can double with each row that wraps it.
function addSize(value: Value, sizeSoFar: number, depth: number): number {
  let size = sizeSoFar + 1;
  if (typeof value === "string") size += value.length;
  else if (value instanceof BigDecimal) size += Math.abs(value.scale()) + value.precision();
  checkLength(size);
  if (depth > MAX_NESTING) throw new ValueError(`Lists and maps may nest ${MAX_NESTING} deep at most.`);
  if (Array.isArray(value)) for (const item of value) size = addSize(item, size, depth + 1);
  else if (value instanceof Message && !value.name) {
    for (const [key, item] of value.entries()) size = addSize(item, size + key.length, depth + 1);
  }
  return size;
}

export function checkSize<Result extends Value>(value: Result): Result {
  if (typeof value === "string") checkLength(spendOn(value).length);
  else if (value instanceof BigDecimal) checkDecimal(value);
  else if (Array.isArray(value) || value instanceof Message) addSize(spendOn(value), 0, 0);
  return value;
}

export function joinTexts(texts: readonly string[], separator = ""): string {
  checkLength(texts.reduce((length, text) => length + text.length + separator.length, -separator.length));
  return texts.join(separator);
}
