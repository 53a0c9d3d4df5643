import {
  COLUMNS,
  isColumnName,
  KEYWORDS,
  OPERATORS,
  printLiteral,
  printSubject,
  QueryError,
  type Subject,
  type Token,
  tokenize,
  typeOf,
} from "@tarpon/shared/query";
import { COLUMN_LABELS, secondText } from "../format.ts";
import type { KnownValue, Vocabulary } from "./vocabulary.ts";

export interface Suggestion {
  /** What is put into the query. */
  text: string;
  detail?: string;
  /** A value's name, by which it can be found too. */
  alias?: string;
  kind: "column" | "field" | "keyword" | "value";
}

/** What may come after some tokens. */
type Position =
  | { wants: "subject" | "join" }
  | { wants: "member" | "operator"; subject: Subject }
  | { wants: "value" | "list" | "comma" | "and"; subject: Subject; operator: string };

const COMPARISONS = new Set(["=", "<>", "!=", "<", "<=", ">", ">=", "IN", "BETWEEN", "LIKE"]);
const UNFINISHED_WORD = /[\p{L}\p{N}_]*$/u;
const RECENT = { "5 minutes ago": 5, "an hour ago": 60, "a day ago": 1440 };

function advance(at: Position, { type, text }: Token): Position {
  const sign = type === "word" || type === "symbol" ? text.toUpperCase() : "";
  switch (at.wants) {
    case "subject": {
      if (type === "symbol" || KEYWORDS.has(sign)) return at;
      const column = text.toLowerCase();
      return { wants: "operator", subject: type === "word" && isColumnName(column) ? { column } : { field: [text] } };
    }
    case "member":
      return { wants: "operator", subject: { field: [text] } };
    case "operator":
      if (sign === ".") return { ...at, wants: "member" };
      if (sign === "NULL") return { wants: "join" };
      return COMPARISONS.has(sign) ? { ...at, wants: sign === "IN" ? "list" : "value", operator: sign } : at;
    case "value":
      if (at.operator === "IN") return { ...at, wants: "comma" };
      return at.operator === "BETWEEN" ? { ...at, wants: "and" } : { wants: "join" };
    case "list":
      return { ...at, wants: "value" };
    case "comma":
      return sign === "," ? { ...at, wants: "value" } : { wants: "join" };
    case "and":
      return { ...at, wants: "value", operator: "=" };
    case "join":
      return sign === "AND" || sign === "OR" ? { wants: "subject" } : at;
  }
}

export function knownValues(subject: Subject, vocabulary: Vocabulary): KnownValue[] {
  if (typeOf(subject) !== "time") return vocabulary.values(subject);
  return Object.entries(RECENT).map(([label, minutes]) => ({
    text: secondText((Date.now() - minutes * 60_000) * 1000),
    label,
  }));
}

const keywords = (words: readonly string[]) => words.map((text): Suggestion => ({ text, kind: "keyword" }));

function suggestionsAt(at: Position, tokens: Token[], vocabulary: Vocabulary): Suggestion[] {
  const fields = () =>
    vocabulary.fields().map((name): Suggestion => ({ text: printSubject({ field: [name] }), kind: "field" }));
  switch (at.wants) {
    case "subject": {
      const columns = Object.keys(COLUMN_LABELS)
        .filter(isColumnName)
        .map((text): Suggestion => ({ text, detail: COLUMNS[text].description, kind: "column" }));
      return [...columns, ...fields(), ...keywords(["NOT"])];
    }
    case "member":
      return fields();
    case "operator": {
      const lastName = tokens.findLastIndex(({ type, text }) => type !== "word" || !KEYWORDS.has(text.toUpperCase()));
      const begun = tokens.slice(lastName + 1).reduce((words, { text }) => `${words}${text.toUpperCase()} `, "");
      const operators = OPERATORS[typeOf(at.subject)].filter((operator) => operator.startsWith(begun));
      return keywords(operators.map((operator) => operator.slice(begun.length)));
    }
    case "value":
      if (typeOf(at.subject) === "boolean") return keywords(["true", "false"]);
      return knownValues(at.subject, vocabulary).map(({ text, label }) => ({
        text: printLiteral({ type: "text", text }),
        alias: label,
        kind: "value",
      }));
    default:
      return keywords({ join: ["AND", "OR"], and: ["AND"], list: [], comma: [] }[at.wants]);
  }
}

/** The whole tokens, and where the one that is being typed begins. */
function split(before: string): { tokens: Token[]; from: number } | undefined {
  try {
    tokenize(before);
    const from = before.length - (UNFINISHED_WORD.exec(before.slice(-200))?.[0].length ?? 0);
    return { tokens: tokenize(before.slice(0, from)), from };
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    const isOpenText = before[error.start] === "'" && error.end === before.length;
    const rest = isOpenText ? split(before.slice(0, error.start)) : undefined;
    return rest?.from === error.start ? rest : undefined;
  }
}

/** What could take the place of the text from `from` to the end of `before`. */
export function suggest(before: string, vocabulary: Vocabulary): { from: number; options: Suggestion[] } | undefined {
  const parts = split(before);
  if (!parts) return undefined;
  const at = parts.tokens.reduce(advance, { wants: "subject" });
  return { from: parts.from, options: suggestionsAt(at, parts.tokens, vocabulary) };
}
