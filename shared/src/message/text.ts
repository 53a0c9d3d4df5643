import { LocalDate, LocalDateTime, LocalTime } from "@js-joda/core";
import { Big, BigDecimal } from "bigdecimal.js";
import { Filter } from "./filter.ts";
import { Message } from "./message.ts";
import { Char, Opaque, TypedNumber, type Value } from "./values.ts";

const FLOAT_DIGITS = 9;
const LONGEST_QUOTATION = 80;

/** The double that prints as the number does: the Float 1.1 holds 1.10000002384..., and means 1.1. */
export function printedValue({ type, value }: TypedNumber): number {
  if (type !== "Float" || !Number.isFinite(value) || value === 0) return value;
  for (let digits = 1; digits < FLOAT_DIGITS; digits++) {
    const shorter = Number(value.toPrecision(digits));
    if (Math.fround(shorter) === value) return shorter;
  }
  return Number(value.toPrecision(FLOAT_DIGITS));
}

function plainNumber(value: number): string {
  const text = String(value);
  return text.includes("e") ? Big(text).toPlainString() : text;
}

/** A decimal remembers its `toString`, and one cell's value is printed for the wire and the report on every pass. */
function plainDecimal(value: BigDecimal): string {
  const text = value.toString();
  return text.includes("E") ? value.toPlainString() : text;
}

/** For reports and wires: decimals keep their scale, no number has an exponent, dates are ISO. */
export function toText(value: Value): string {
  if (typeof value === "string") return value;
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Char) return value.value;
  if (value instanceof BigDecimal) return plainDecimal(value);
  if (value instanceof TypedNumber) return plainNumber(printedValue(value));
  if (Array.isArray(value)) return `[${value.map(toText).join(", ")}]`;
  if (value instanceof Message) {
    return `{${Array.from(value.entries(), ([name, field]) => `${name}=${toText(field)}`).join(", ")}}`;
  }
  return value instanceof Filter ? value.describe() : value.toString();
}

export function typeNameOf(value: Value): string {
  if (typeof value === "string") return "String";
  if (typeof value === "number") return "Integer";
  if (typeof value === "bigint") return "Long";
  if (typeof value === "boolean") return "Boolean";
  if (value === null) return "null";
  if (value instanceof TypedNumber) return value.type;
  if (value instanceof Char) return "Character";
  if (value instanceof BigDecimal) return "BigDecimal";
  if (value instanceof LocalDateTime) return "LocalDateTime";
  if (value instanceof LocalDate) return "LocalDate";
  if (value instanceof LocalTime) return "LocalTime";
  if (Array.isArray(value)) return "List";
  if (value instanceof Message) return value.name || "Map";
  return value instanceof Opaque ? value.typeName : "Filter";
}

/** A value as an error message names it: short, and in quotes if it is text. */
export function quoteValue(value: Value): string {
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (value instanceof Message) return value.name ? `the message ${value.name}` : "a map";
  const text = toText(value);
  const short = text.length > LONGEST_QUOTATION ? `${text.slice(0, LONGEST_QUOTATION)}...` : text;
  return typeof value === "string" || value instanceof Char ? `"${short}"` : short;
}
