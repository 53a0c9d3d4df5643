import { type Condition, type Group, isColumnName, type Literal, type Rule, type Subject } from "./model.ts";
import { COLUMN_LIKE, KEYWORDS, WORD } from "./tokens.ts";

const WHOLE_WORD = new RegExp(`^${WORD.source}$`, "u");

const quote = (text: string, mark: string) => mark + text.replaceAll(mark, mark + mark) + mark;

function printName(name: string): string {
  const isReserved = KEYWORDS.has(name.toUpperCase()) || isColumnName(name.toLowerCase()) || COLUMN_LIKE.test(name);
  return WHOLE_WORD.test(name) && !isReserved ? name : quote(name, '"');
}

export const printSubject = (subject: Subject) =>
  "column" in subject ? subject.column : subject.field.map(printName).join(".");
export const printLiteral = ({ type, text }: Literal) => (type === "text" ? quote(text, "'") : text);

function printRule({ subject, operator, values }: Rule): string {
  const start = `${printSubject(subject)} ${operator}`;
  const printed = values.map(printLiteral);
  if (operator.endsWith("NULL")) return start;
  return operator.endsWith("IN") ? `${start} (${printed.join(", ")})` : `${start} ${printed.join(" AND ")}`;
}

function printCondition(condition: Condition): string {
  if (condition.kind === "rule") return printRule(condition);
  const inner = condition.kind === "not" ? printCondition(condition.condition) : printQuery(condition);
  if (inner === "") return "";
  return condition.kind === "not" ? `NOT ${inner}` : `(${inner})`;
}

/** Text that `parseQuery` reads as the same tree. A group that a wizard has left empty is passed over. */
export const printQuery = ({ join, conditions }: Group): string =>
  conditions.map(printCondition).filter(Boolean).join(` ${join} `);

/** A pattern that matches only `text`: "contains" is `%${escapeLike(text)}%`. */
export const escapeLike = (text: string) => text.replace(/[%_\\]/g, "\\$&");
