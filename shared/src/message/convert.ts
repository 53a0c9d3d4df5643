import { LocalDate, LocalDateTime, LocalTime, ZoneOffset } from "@js-joda/core";
import { Big, BigDecimal } from "bigdecimal.js";
import { printedValue, quoteValue, toText, typeNameOf } from "./text.ts";
import { Char, type Scalar, type ScalarType, TypedNumber, type Value } from "./values.ts";

export { Big, BigDecimal, LocalDate, LocalDateTime, LocalTime };

/** The most digits, and the largest exponent, of a decimal. Every double fits, written out in full. */
export const MAX_DECIMAL_DIGITS = 2000;

/** A value that cannot be used as asked. The message is a sentence for the user. */
export class ValueError extends Error {}

const INTEGER = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE]([+-]?\d+))?$/;
const NOT_FINITE = /^(?:NaN|[+-]?Infinity)$/;
const DATE = /^(\d{4})(-?)(\d\d)\2(\d\d)$/;
const TIME = /^(\d\d):(\d\d)(?::(\d\d)(?:\.(\d{1,9})0{0,3})?)?Z?$/;
const DATE_TIME = /^(\d{8}|\d{4}-\d\d-\d\d)[-T ](.+)$/;
const INTEGER_BITS = { Byte: 8, Short: 16, Integer: 32, Long: 64 } as const;
const MILLIS_PER_DAY = 86_400_000;
const NANOS_PER_MILLI = 1_000_000;

const EXPECTED: Record<ScalarType, string> = {
  Boolean: "a Boolean: write Y, N, true or false",
  Byte: "a Byte: a whole number from -128 to 127",
  Short: "a Short: a whole number from -32768 to 32767",
  Integer: "an Integer: a whole number from -2147483648 to 2147483647",
  Long: "a Long: a whole number that fits in 64 bits",
  Float: "a number that a Float can hold",
  Double: "a number that a Double can hold",
  Character: "a single character",
  String: "text",
  BigDecimal: `a decimal number such as 10.25, of at most ${MAX_DECIMAL_DIGITS} digits`,
  LocalDate: "a date such as 2025-01-31 or 20250131",
  LocalTime: "a time such as 09:30:00 or 09:30:00.250",
  LocalDateTime: "a date and time such as 2025-01-31T09:30:00 or 20250131-09:30:00.250",
};

function readDecimal(text: string): BigDecimal | undefined {
  const match = text.length > MAX_DECIMAL_DIGITS ? null : DECIMAL.exec(text);
  if (!match) return undefined;
  if (match[1] === undefined) return Big(text);
  return Math.abs(Number(match[1])) > MAX_DECIMAL_DIGITS ? undefined : Big(text);
}

/** Any finite number, or text that reads as one. A Float or Double counts as the decimal that it prints as. */
export function toDecimal(value: Value): BigDecimal | undefined {
  if (value instanceof BigDecimal) return value;
  if (typeof value === "number" || typeof value === "bigint") return Big(value);
  if (typeof value === "string") return readDecimal(value);
  if (value instanceof TypedNumber) return Number.isFinite(value.value) ? Big(String(printedValue(value))) : undefined;
  return value instanceof Char ? readDecimal(value.value) : undefined;
}

function fitInteger(whole: bigint, type: keyof typeof INTEGER_BITS): Scalar | undefined {
  if (BigInt.asIntN(INTEGER_BITS[type], whole) !== whole) return undefined;
  if (type === "Long") return whole;
  return type === "Integer" ? Number(whole) : new TypedNumber(type, Number(whole));
}

function readFloating(text: string, type: "Float" | "Double"): TypedNumber | undefined {
  if (NOT_FINITE.test(text)) return new TypedNumber(type, Number(text));
  if (text.length > MAX_DECIMAL_DIGITS || !DECIMAL.test(text)) return undefined;
  const value = type === "Float" ? Math.fround(Number(text)) : Number(text);
  return Number.isFinite(value) ? new TypedNumber(type, value) : undefined;
}

function readDate(text: string): LocalDate | undefined {
  const match = DATE.exec(text);
  if (!match) return undefined;
  const [year, month, day] = [Number(match[1]), Number(match[3]), Number(match[4])];
  if (month < 1 || month > 12 || day < 1) return undefined;
  return day > 28 && day > LocalDate.of(year, month, 1).lengthOfMonth() ? undefined : LocalDate.of(year, month, day);
}

function readTime(text: string): LocalTime | undefined {
  const match = TIME.exec(text);
  if (!match) return undefined;
  const [hour, minute, second] = [Number(match[1]), Number(match[2]), Number(match[3] ?? 0)];
  if (hour > 23 || minute > 59 || second > 59) return undefined;
  return LocalTime.of(hour, minute, second, Number((match[4] ?? "").padEnd(9, "0")));
}

function readDateTime(text: string): LocalDateTime | undefined {
  const [, dateText = "", timeText = ""] = DATE_TIME.exec(text) ?? [];
  const [date, time] = [readDate(dateText), readTime(timeText)];
  return date && time && LocalDateTime.of(date, time);
}

function readBoolean(text: string): boolean | undefined {
  const word = text.toLowerCase();
  if (word === "y" || word === "true") return true;
  return word === "n" || word === "false" ? false : undefined;
}

/** `parseScalar` for a caller that expects failures: `undefined` in place of an error. */
export function tryParseScalar(text: string, type: ScalarType): Scalar | undefined {
  switch (type) {
    case "String":
      return text;
    case "Character":
      return text.length === 1 ? Char.of(text) : undefined;
    case "Boolean":
      return readBoolean(text);
    case "BigDecimal":
      return readDecimal(text);
    case "Float":
    case "Double":
      return readFloating(text, type);
    case "LocalDate":
      return readDate(text);
    case "LocalTime":
      return readTime(text);
    case "LocalDateTime":
      return readDateTime(text);
    default:
      if (text.length > MAX_DECIMAL_DIGITS || !INTEGER.test(text)) return undefined;
      return type === "Integer" && text.length < 10 ? Number(text) | 0 : fitInteger(BigInt(text), type);
  }
}

/** Strict: nothing is trimmed or cut. Dates and times are in ISO or FIX form. */
export function parseScalar(text: string, type: ScalarType): Scalar {
  const value = tryParseScalar(text, type);
  if (value === undefined) throw new ValueError(`${quoteValue(text)} is not ${EXPECTED[type]}.`);
  return value;
}

export function dateTimeOfEpochMillis(millis: number): LocalDateTime {
  const day = Math.floor(millis / MILLIS_PER_DAY);
  const time = LocalTime.ofNanoOfDay((millis - day * MILLIS_PER_DAY) * NANOS_PER_MILLI);
  return LocalDateTime.of(LocalDate.ofEpochDay(day), time);
}

export function epochMillisOf(dateTime: LocalDateTime): number {
  return dateTime.toEpochSecond(ZoneOffset.UTC) * 1000 + Math.floor(dateTime.nano() / NANOS_PER_MILLI);
}

export const isTemporal = (value: Value): value is LocalDate | LocalTime | LocalDateTime =>
  value instanceof LocalDateTime || value instanceof LocalDate || value instanceof LocalTime;

/** A date stands for its midnight, and a time for that time on 1970-01-01. */
export function asDateTime(value: LocalDate | LocalTime | LocalDateTime): LocalDateTime {
  if (value instanceof LocalDateTime) return value;
  return value instanceof LocalDate ? value.atStartOfDay() : LocalDate.ofEpochDay(0).atTime(value);
}

function dateTimeTo(dateTime: LocalDateTime, type: ScalarType): Scalar | undefined {
  if (type === "LocalDateTime") return dateTime;
  if (type === "Long") return dateTime.nano() % NANOS_PER_MILLI ? undefined : BigInt(epochMillisOf(dateTime));
  if (type !== "LocalDate" && type !== "LocalTime") return undefined;
  const part = type === "LocalDate" ? dateTime.toLocalDate() : dateTime.toLocalTime();
  return asDateTime(part).equals(dateTime) ? part : undefined;
}

function decimalTo(decimal: BigDecimal, type: ScalarType): Scalar | undefined {
  if (type === "BigDecimal") return decimal;
  if (type === "Boolean" || type.startsWith("Local")) return undefined;
  const converted = tryParseScalar(decimal.stripTrailingZeros().toPlainString(), type);
  if (converted instanceof TypedNumber && toDecimal(converted)?.compareTo(decimal) !== 0) return undefined;
  return converted;
}

/** `convertTo` for a caller that expects failures: `undefined` in place of an error. */
export function tryConvertTo(value: Value, type: ScalarType): Scalar | undefined {
  const from = typeNameOf(value);
  if (typeof value === "string" || value instanceof Char) {
    const text = toText(value);
    const decimal = type === "String" || type === "Character" || type.startsWith("Local") ? null : readDecimal(text);
    return decimal ? decimalTo(decimal, type) : tryParseScalar(text, type);
  }
  if (typeof value === "boolean") return type === from ? value : type === "String" ? String(value) : undefined;
  if (isTemporal(value)) {
    if (type === from) return value;
    return type === "String" ? value.toString() : dateTimeTo(asDateTime(value), type);
  }
  if (typeof value === "bigint" && type.startsWith("Local")) {
    return BigInt.asIntN(53, value) === value ? dateTimeTo(dateTimeOfEpochMillis(Number(value)), type) : undefined;
  }
  const decimal = toDecimal(value);
  if (type === from && (decimal || value instanceof TypedNumber)) return value as Scalar;
  if (decimal) return decimalTo(decimal, type);
  return value instanceof TypedNumber ? tryParseScalar(toText(value), type) : undefined;
}

/** Converts without loss: 12.0 becomes the Integer 12, and 12.5 is an error. */
export function convertTo(value: Value, type: ScalarType): Scalar {
  const converted = tryConvertTo(value, type);
  if (converted === undefined) throw new ValueError(`${quoteValue(value)} is not ${EXPECTED[type]}.`);
  return converted;
}
