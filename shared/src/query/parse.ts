import { didYouMean } from "../problems/index.ts";
import {
  COLUMNS,
  type Condition,
  type Group,
  isColumnName,
  type Literal,
  MAX_PATTERN_LENGTH,
  MAX_QUERY_DEPTH,
  MAX_QUERY_RULES,
  OPERATORS,
  type Operator,
  QueryError,
  type Rule,
  type Subject,
  typeOf,
} from "./model.ts";
import { parseMicros } from "./times.ts";
import { COLUMN_LIKE, KEYWORDS, type Token, tokenize } from "./tokens.ts";

const COMPARISONS = ["=", "<>", "<", "<=", ">", ">="] as const;
const BOOLEANS = new Map([
  ["true", "true"],
  ["1", "true"],
  ["false", "false"],
  ["0", "false"],
]);
const LONGEST_QUOTE = 40;

const faultAt = ({ start, end }: Token, reason: string) => new QueryError(reason, start, end);

/** Holds a value to the type of what it is compared with. */
function fitted(literal: Literal, token: Token, subject: Subject): Literal {
  if (!("column" in subject)) return literal;
  const { column } = subject;
  const { type } = COLUMNS[column];
  if (type === "boolean") {
    const text = BOOLEANS.get(literal.text.toLowerCase());
    if (text === undefined) throw faultAt(token, `${column} is true or false.`);
    return { type, text };
  }
  if (type === "time" && parseMicros(literal.text) === undefined) {
    throw faultAt(token, `${column} takes a time, such as '2025-01-31 09:30:00.123'.`);
  }
  if (literal.type !== "text") throw faultAt(token, `${column} takes text, which goes in single quotes.`);
  return literal;
}

class Parser {
  private readonly tokens: Token[];
  private position = 0;
  private rules = 0;

  constructor(private readonly source: string) {
    this.tokens = tokenize(source);
  }

  query(): Group {
    if (this.tokens.length === 0) return { kind: "group", join: "AND", conditions: [] };
    const group = this.group(0);
    if (this.next.type !== "end") throw this.expected("AND or OR");
    return group;
  }

  private get next(): Token {
    const { length } = this.source;
    return this.tokens[this.position] ?? { type: "end", text: "", start: length, end: length };
  }

  private take(wanted: string): boolean {
    const { type, text } = this.next;
    const isIt = (type === "word" || type === "symbol") && text.toUpperCase() === wanted;
    if (isIt) this.position++;
    return isIt;
  }

  private need(wanted: string, what = wanted): void {
    if (!this.take(wanted)) throw this.expected(what);
  }

  private expected(what: string, hint = ""): QueryError {
    const { type, start, end } = this.next;
    const typed = this.source.slice(start, Math.min(end, start + LONGEST_QUOTE));
    return faultAt(this.next, `Expected ${what}, but ${type === "end" ? "the query ends" : `found ${typed}`}.${hint}`);
  }

  /** AND binds tighter than OR. Every pair of brackets is one group, so that a wizard shows what was typed. */
  private group(depth: number): Group {
    const alternatives: Condition[][] = [];
    do {
      const conditions = [this.condition(depth)];
      while (this.take("AND")) conditions.push(this.condition(depth));
      alternatives.push(conditions);
    } while (this.take("OR"));
    const all = (conditions: Condition[]): Group => ({ kind: "group", join: "AND", conditions });
    if (alternatives.length === 1) return all(alternatives.flat());
    return {
      kind: "group",
      join: "OR",
      conditions: alternatives.flatMap((each) => (each.length > 1 ? all(each) : each)),
    };
  }

  private condition(depth: number): Condition {
    if (depth > MAX_QUERY_DEPTH) throw faultAt(this.next, `Brackets and NOT may nest ${MAX_QUERY_DEPTH} deep.`);
    if (this.take("NOT")) return { kind: "not", condition: this.condition(depth + 1) };
    const opening = this.next;
    if (!this.take("(")) return this.rule();
    const group = this.group(depth + 1);
    if (this.next.type === "end") throw faultAt(opening, "This bracket is never closed.");
    this.need(")", "AND, OR or a closing bracket");
    return group;
  }

  private rule(): Rule {
    if (++this.rules > MAX_QUERY_RULES) {
      throw faultAt(this.next, `A query may have ${MAX_QUERY_RULES} conditions. Use IN for a list of values.`);
    }
    const subject = this.subject();
    const operatorToken = this.next;
    const operator = this.operator();
    const allowed = OPERATORS[typeOf(subject)];
    if ("column" in subject && !allowed.includes(operator)) {
      throw faultAt(operatorToken, `${subject.column} takes ${allowed.join(", ")}, and not ${operator}.`);
    }
    return { kind: "rule", subject, operator, values: this.values(subject, operator) };
  }

  private subject(): Subject {
    const first = this.next;
    const field = [this.name()];
    while (this.take(".")) field.push(this.name());
    if (field.length > 1 || first.type === "name") return { field };
    const column = first.text.toLowerCase();
    if (isColumnName(column)) return { column };
    if (!COLUMN_LIKE.test(first.text)) return { field };
    // Taken for a field, a misspelt column would find nothing and say nothing.
    const guess = didYouMean(column, Object.keys(COLUMNS));
    throw faultAt(first, `There is no such column.${guess} A field with this name goes in double quotes.`);
  }

  private name(): string {
    const { type, text } = this.next;
    const isName = type === "name" || (type === "word" && !KEYWORDS.has(text.toUpperCase()));
    if (!isName) throw this.expected("a column or a field");
    this.position++;
    return text;
  }

  private operator(): Operator {
    if (this.take("!=")) return "<>";
    if (this.take("IS")) {
      const isDenied = this.take("NOT");
      this.need("NULL");
      return isDenied ? "IS NOT NULL" : "IS NULL";
    }
    const comparison = COMPARISONS.find((symbol) => this.take(symbol));
    if (comparison) return comparison;
    const isDenied = this.take("NOT");
    const word = (["IN", "BETWEEN", "LIKE"] as const).find((each) => this.take(each));
    if (word) return isDenied ? `NOT ${word}` : word;
    throw this.expected(isDenied ? "IN, BETWEEN or LIKE" : "an operator such as =, IN or LIKE");
  }

  private values(subject: Subject, operator: Operator): Literal[] {
    if (operator.endsWith("NULL")) return [];
    if (operator.endsWith("LIKE")) return [this.pattern()];
    const isList = operator.endsWith("IN");
    if (isList) this.need("(", "a list in brackets");
    const values = [this.literal(subject)];
    if (isList) {
      while (this.take(",")) values.push(this.literal(subject));
      this.need(")", "a comma or a closing bracket");
    } else if (operator.endsWith("BETWEEN")) {
      this.need("AND");
      values.push(this.literal(subject));
    }
    return values;
  }

  private pattern(): Literal {
    const { type, text } = this.next;
    if (type !== "text") throw this.expected("a pattern in single quotes");
    if (text.length > MAX_PATTERN_LENGTH)
      throw faultAt(this.next, `A pattern may have ${MAX_PATTERN_LENGTH} characters.`);
    this.position++;
    return { type, text };
  }

  private literal(subject: Subject): Literal {
    const token = this.next;
    const { type, text } = token;
    if (this.take("TRUE") || this.take("FALSE"))
      return fitted({ type: "boolean", text: text.toLowerCase() }, token, subject);
    if (type !== "text" && type !== "number") {
      if (text.toUpperCase() === "NULL") throw this.expected("a value", " Use IS NULL for a field that is absent.");
      throw this.expected("a value", type === "word" || type === "name" ? " Text goes in single quotes." : "");
    }
    this.position++;
    return fitted({ type, text }, token, subject);
  }
}

/**
 * Reads a condition on messages; blank text matches them all. Throws a `QueryError` that names the place.
 *
 * @example parseQuery("msg_name = 'NewOrderSingle' AND (ClOrdID LIKE 'A%' OR Price BETWEEN 10 AND 10.5)")
 */
export const parseQuery = (source: string): Group => new Parser(source).query();
