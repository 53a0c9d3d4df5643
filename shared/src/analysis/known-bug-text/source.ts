import type { FieldDefinition } from "../../dictionary/index.ts";
import { hasMarker } from "../../expression/syntax/markers.ts";
import { quoteString } from "../../expression/syntax/quote.ts";
import { tokenize } from "../../expression/syntax/tokenizer.ts";
import { Char, isNumber, isTemporal, MASK, toDecimal, toText, type Value } from "../../message/index.ts";

// Values and cells as parts of an expression.

const GIVES_A_FILTER = /^(?:Expected\w*|Any|Empty|Existence|Regex|Precision)$/i;

/** None for a sub-message, a filter, and text that a service has masked. */
export function literalOf(value: Value): string | undefined {
  if (Array.isArray(value)) {
    const items = value.map(literalOf);
    return items.includes(undefined) ? undefined : `[${items.join(", ")}]`;
  }
  if (value === null || typeof value === "boolean") return String(value);
  if (isNumber(value)) return toDecimal(value) ? toText(value) : quoteString(toText(value));
  const isText = typeof value === "string" || value instanceof Char || isTemporal(value);
  return isText && !toText(value).includes(MASK) ? quoteString(toText(value)) : undefined;
}

export const withoutSemicolon = (expression: string) => expression.replace(/;\s*$/, "").trim();

/** Enum names mean nothing in a cell with a marker, so they become their values. None if it may give a filter. */
export function portableCondition(text: string, field: FieldDefinition | undefined): string | undefined {
  const tokens = tokenize(text);
  if (tokens.some(({ kind, text }) => kind === "function" && GIVES_A_FILTER.test(text))) return undefined;
  const nameOf = (word: string) =>
    field?.values.size
      ? field.values.get(word)
      : field?.type === "Boolean" && /^(?:TRUE|FALSE)$/.test(word)
        ? word === "TRUE"
        : undefined;
  let condition = text;
  for (const { kind, text: word, start } of hasMarker(text) ? [] : tokens.toReversed()) {
    const value = kind === "word" && word !== "x" && text[start - 1] !== "." ? nameOf(word) : undefined;
    if (value === undefined) continue;
    const literal = literalOf(value);
    if (literal === undefined) return undefined;
    condition = condition.slice(0, start) + literal + condition.slice(start + word.length);
  }
  return withoutSemicolon(condition);
}

/** Whether the whole text is one `#{...}`. */
export function isOneCall(text: string): boolean {
  const tokens = tokenize(text).slice(0, -1);
  let depth = 0;
  const closing = tokens.findIndex(({ kind, text }) => {
    if (kind === "function" || (kind === "symbol" && text === "{")) depth++;
    else if (kind === "symbol" && text === "}") depth--;
    return depth === 0;
  });
  return tokens[0]?.kind === "function" && closing === tokens.length - 1;
}
