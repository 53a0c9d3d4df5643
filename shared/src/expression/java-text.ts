import { BigDecimal, isFloating, Message, printedValue, toText, type Value } from "../message/index.ts";
import { joinTexts } from "./limits.ts";

function floatingText(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  const size = Math.abs(value);
  if (size === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  if (size >= 1e-3 && size < 1e7) return Number.isInteger(value) ? `${value}.0` : String(value);
  const [digits = "", exponent] = value.toExponential().split("e");
  return `${digits.includes(".") ? digits : `${digits}.0`}E${Number(exponent)}`;
}

/** What Java's `String.valueOf` gives: `1.0`, `1.0E7`. Joining with `+` uses it. */
export function javaText(value: Value): string {
  if (typeof value === "string") return value;
  if (isFloating(value)) return floatingText(printedValue(value));
  if (value instanceof BigDecimal) return value.toString();
  if (Array.isArray(value)) return `[${joinTexts(value.map(javaText), ", ")}]`;
  if (!(value instanceof Message)) return toText(value);
  const fields = Array.from(value.entries(), ([name, field]) => `${name}=${javaText(field)}`);
  return `{${joinTexts(fields, ", ")}}`;
}
