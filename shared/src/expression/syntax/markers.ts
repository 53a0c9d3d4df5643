import { quoteValue } from "../../message/index.ts";
import { ExpressionError, type Reference } from "../model.ts";

const MARKER = /[$%#]\{/;
const REFERENCE = /[$%]\{\s*(!?\w+)((?:[.:][^\s.:[\]{}]+|\[\d{1,9}\])*)\s*\}/y;
const STEP = /[^.:[\]]+|\[(\d+)\]/g;
const SEPARATOR = /[\s+\-*/()=><!&|~%,?:]/;

/** The quotes that open a string, each with those that close it. Word processors curl them. */
export const CLOSING_QUOTES: ReadonlyMap<string, string> = new Map([
  ['"', '"'],
  ["'", "'"],
  ...Array.from("“”„", (quote) => [quote, '“”"'] as const),
  ...Array.from("‘’‚", (quote) => [quote, "‘’'"] as const),
]);

/** Whether a cell is computed. */
export const hasMarker = (text: string): boolean => text.includes("{") && MARKER.test(text);

/** The index of the quote that closes the string opened at `start`, or -1. */
export function endOfString(text: string, start: number): number {
  const closers = CLOSING_QUOTES.get(text.charAt(start)) ?? "";
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === "\\") at++;
    else if (closers.includes(text.charAt(at))) return at;
  }
  return -1;
}

/** Sailfish's test for a condition: `x` between separators, outside quotes. A lone `x` is a literal, and `.` does not separate. */
export function hasActualToken(text: string): boolean {
  if (text === "x") return false;
  const isBoundary = (at: number) => at < 0 || at >= text.length || SEPARATOR.test(text.charAt(at));
  let unclosed = "";
  for (let at = 0; at < text.length; at++) {
    const char = text.charAt(at);
    if (char === "x" && isBoundary(at - 1) && isBoundary(at + 1)) return true;
    if (!CLOSING_QUOTES.has(char) || unclosed.includes(char)) continue;
    const end = endOfString(text, at);
    if (end < 0) unclosed += char;
    else at = end;
  }
  return false;
}

function whyMalformed(text: string, start: number): string {
  const end = text.indexOf("}", start);
  if (end < 0) return `${quoteValue(text.slice(start))} has no closing brace.`;
  const typed = quoteValue(text.slice(start, end + 1));
  const sample = text[start] === "$" ? "${order.Price} or ${order.Legs[0].Qty}" : "%{name} or %{row.Field}";
  return `${typed} ${text.slice(start + 2, end).trim() ? "is not a reference" : "is empty"}: write it as in ${sample}.`;
}

/** Reads the reference whose sigil is at `start`. */
export function readReference(text: string, start: number): Reference {
  REFERENCE.lastIndex = start;
  const match = REFERENCE.exec(text);
  if (!match) throw new ExpressionError(whyMalformed(text, start), "malformedMarker");
  const [whole, name = "", steps = ""] = match;
  const path: Reference["path"] = [];
  STEP.lastIndex = 0;
  for (let step = STEP.exec(steps); step; step = STEP.exec(steps)) path.push(step[1] ? Number(step[1]) : step[0]);
  return { sigil: text[start] === "$" ? "$" : "%", name, path, text: whole };
}
