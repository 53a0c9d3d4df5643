import { MAX_QUERY_LENGTH, QueryError } from "./model.ts";

export interface Token {
  /** A `name` was in double quotes, and a `text` in single ones. */
  type: "word" | "name" | "text" | "number" | "symbol" | "end";
  text: string;
  start: number;
  end: number;
}

export const KEYWORDS = new Set(["AND", "OR", "NOT", "IN", "BETWEEN", "LIKE", "IS", "NULL", "TRUE", "FALSE"]);
export const WORD = /[\p{L}_][\p{L}\p{N}_]*/u;
export const COLUMN_LIKE = /^(msg|is|from|to|human|raw)_/;

const NUMBER = /[+-]?(?:\d+(?:\.\d*)?|\.\d+)/y;
const SPACE = /\s*/y;
const UNQUOTED: [Token["type"], RegExp][] = [
  ["word", new RegExp(WORD, "uy")],
  ["number", NUMBER],
  ["symbol", /<>|!=|<=|>=|[=<>(),.]/y],
];
const AFTER_NUMBER = /[\p{L}\p{N}_:.+-]+/uy;

function matchAt(pattern: RegExp, source: string, start: number): string {
  pattern.lastIndex = start;
  return pattern.exec(source)?.[0] ?? "";
}

/** Whether a query could hold it without quotes. */
export const isNumber = (text: string) => text !== "" && matchAt(NUMBER, text, 0) === text;

/** A quote within is written twice. */
function quoted(source: string, start: number, quote: string): Token {
  let close = source.indexOf(quote, start + 1);
  while (close >= 0 && source[close + 1] === quote) close = source.indexOf(quote, close + 2);
  if (close < 0) throw new QueryError(`This ${quote} is never closed.`, start, source.length);
  const text = source.slice(start + 1, close).replaceAll(quote + quote, quote);
  return { type: quote === "'" ? "text" : "name", text, start, end: close + 1 };
}

function tokenAt(source: string, start: number): Token {
  const first = String.fromCodePoint(source.codePointAt(start) ?? 0);
  if (first === "'" || first === '"') return quoted(source, start, first);
  for (const [type, pattern] of UNQUOTED) {
    const text = matchAt(pattern, source, start);
    if (!text) continue;
    const end = start + text.length;
    const rest = type === "number" ? matchAt(AFTER_NUMBER, source, end) : "";
    if (rest)
      throw new QueryError("This is not a number. Text and times go in single quotes.", start, end + rest.length);
    return { type, text, start, end };
  }
  const hint = "‘’“”`".includes(first) ? " Text goes in straight single quotes." : "";
  throw new QueryError(`${JSON.stringify(first)} has no meaning here.${hint}`, start, start + first.length);
}

/** Without the `end` token. */
export function tokenize(source: string): Token[] {
  if (source.length > MAX_QUERY_LENGTH) {
    throw new QueryError(`A query may have ${MAX_QUERY_LENGTH} characters.`, MAX_QUERY_LENGTH, source.length);
  }
  const tokens: Token[] = [];
  for (let at = matchAt(SPACE, source, 0).length; at < source.length; ) {
    const token = tokenAt(source, at);
    tokens.push(token);
    at = token.end + matchAt(SPACE, source, token.end).length;
  }
  return tokens;
}
