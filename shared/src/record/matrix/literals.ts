import type { FieldDefinition } from "../../dictionary/index.ts";
import { hasActualToken, hasMarker } from "../../expression/index.ts";
import { MAX_CELL_LENGTH } from "../../files/index.ts";
import { shortenedNumber, spreadsheetError } from "../../matrix/cells/damage.ts";
import { toText, tryParseScalar } from "../../message/index.ts";

// A logged value as a cell that means that value, and nothing else.

const MAX_EXPRESSION_LENGTH = 100_000;
/** What a reader trims or cannot hold, and what a tester could not see. */
const UNSEEN = /[\p{C}\p{Zl}\p{Zp}]|(?! )\p{Zs}/u;
const ESCAPED = new RegExp(`["\\\\“”„]|${UNSEEN.source}|(?<=[$%#])\\{|(?<=_)x(?=[\\da-fA-F]{4}_)`, "gu");
/** The language's own forms, a spreadsheet's formula, and a workbook's escape. */
const MEANS_MORE = /^[ =[]| $|^[*#]$|^Regexp\[|^java:|\\|_x[\da-f]{4}_/i;
const SHORT_ESCAPES: Record<string, string> = { '"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t" };

const unicodeEscape = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** A string in an expression. */
export const quoted = (text: string) =>
  `"${text.replace(ESCAPED, (character) => SHORT_ESCAPES[character] ?? character.split("").map(unicodeEscape).join(""))}"`;

const computed = (text: string) => `#{toString(${quoted(text)})}`;

export function isPlainText(text: string): boolean {
  if (/^[A-Z\d.]+$/.test(text)) return true;
  if (!text || MEANS_MORE.test(text) || UNSEEN.test(text) || hasMarker(text) || hasActualToken(text)) return false;
  return !spreadsheetError(text) && !shortenedNumber(text, "String");
}

export const textCell = (text: string) => (isPlainText(text) ? text : computed(text));

export const fitsACell = (text: string) =>
  text.length < MAX_EXPRESSION_LENGTH / 10 ||
  (isPlainText(text) ? text.length <= MAX_CELL_LENGTH : computed(text).length <= MAX_EXPRESSION_LENGTH);

const DECIMAL = /^-?(?:\d+\.?\d*|\.\d+)$/;
const USUAL_NUMBER = /^(?!-0(?:\.0*)?$)-?(?:0|[1-9]\d*)(?:\.\d+)?$/;
const FORMS: Partial<Record<string, RegExp>> = {
  BigDecimal: DECIMAL,
  Double: DECIMAL,
  Float: DECIMAL,
  Boolean: /^[YN]$/,
  LocalDate: /^\d{8}$/,
  LocalTime: /^\d\d:\d\d:\d\d(?:\.\d+)?$/,
  LocalDateTime: /^\d{8}(?:-\d\d:\d\d:\d\d(?:\.\d+)?)?$/,
};

const isNumeric = ({ type = "String" }: FieldDefinition) => !/^(?:String|Character|Boolean|Local\w+)$/.test(type);

/** Whether FIX allows the text for the field's type. */
export function suitsType(text: string, field: FieldDefinition): boolean {
  const { type = "String" } = field;
  if (type === "String" || type === "Character") return type === "String" ? text !== "" : text.length === 1;
  if (!(FORMS[type] ?? /^-?\d+$/).test(text)) return false;
  if (type !== "LocalDateTime" && type !== "LocalTime") return tryParseScalar(text, type) !== undefined;
  const isDateOnly = type === "LocalDateTime" && text.length === 8;
  if (isDateOnly && !String(field.attributes.get("fixtype")).includes("DATE")) return false;
  // Picoseconds and leap seconds are FIX's too.
  const usual = text.replace(/\.\d+$/, "").replace(/:60$/, ":59");
  return tryParseScalar(usual, isDateOnly ? "LocalDate" : type) !== undefined;
}

const namesByValue = new WeakMap<FieldDefinition["values"], Map<string, string>>();

/** The enum's name for a value. */
export function nameOfValue(text: string, { values }: FieldDefinition): string | undefined {
  if (!values.size) return undefined;
  let names = namesByValue.get(values);
  if (!names) {
    const spelt = [...values].map(([name, value]): [string, string] => [
      typeof value === "boolean" ? (value ? "Y" : "N") : toText(value),
      name,
    ]);
    names = new Map(spelt.reverse());
    namesByValue.set(values, names);
  }
  return names.get(text);
}

/** Whether `send` would put other bytes on the wire for it, or none. */
export function needsDirty(text: string, field: FieldDefinition): boolean {
  if (!suitsType(text, field) || (field.values.has(text) && !nameOfValue(text, field))) return true;
  return isNumeric(field) && field.type !== "BigDecimal" && !USUAL_NUMBER.test(text);
}

export type Use = "send" | "sendDirty" | "receive";

export function literalCell(text: string, field: FieldDefinition | undefined, use: Use): string {
  if (!field) return textCell(text);
  const name = field.type === "Boolean" ? undefined : nameOfValue(text, field);
  if (name && isPlainText(name)) return name;
  if (field.isServiceName || (field.values.has(text) && field.type !== "Boolean")) return computed(text);
  if (!suitsType(text, field)) return use === "sendDirty" && /^[\w.:-]+$/.test(text) ? textCell(text) : computed(text);
  if (!isNumeric(field) || USUAL_NUMBER.test(text) || use === "sendDirty") return textCell(text);
  // A filter compares numbers, so padding means nothing to it.
  return use === "receive" ? toText(tryParseScalar(text, "BigDecimal") ?? text) : computed(text);
}
