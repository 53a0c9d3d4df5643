import type { MessageRecord } from "../report/model.ts";
import { readableText } from "./readable.ts";

export const MAX_QUERY_LENGTH = 50_000;
export const MAX_QUERY_RULES = 200;
export const MAX_QUERY_DEPTH = 32;
export const MAX_PATTERN_LENGTH = 1000;

export type ColumnType = "time" | "boolean" | "text";

interface Column {
  type: ColumnType;
  description: string;
  /** As text, whatever the type. */
  read(message: MessageRecord): string;
}

/** Sailfish's eight, then ours. */
export const COLUMNS = {
  msg_timestamp: { type: "time", description: "When it was sent or received", read: ({ at }) => String(at) },
  from_service: { type: "text", description: "Its sender", read: ({ from }) => from },
  to_service: { type: "text", description: "Its receiver", read: ({ to }) => to },
  is_admin: { type: "boolean", description: "Whether it is a session message", read: ({ admin }) => String(admin) },
  msg_namespace: { type: "text", description: "Its dictionary", read: ({ namespace }) => namespace },
  msg_name: { type: "text", description: "Its type", read: ({ name }) => name },
  human_msg: { type: "text", description: "Its fields as text", read: ({ fields }) => readableText(fields) },
  raw_msg: { type: "text", description: "Its bytes, a character each", read: ({ raw }) => raw },
  msg_service: { type: "text", description: "The service that saw it", read: ({ service }) => service },
  msg_direction: { type: "text", description: "sent or received", read: ({ direction }) => direction },
  is_rejected: {
    type: "boolean",
    description: "Whether the service refused it",
    read: ({ rejected }) => String(rejected !== undefined),
  },
} satisfies Record<string, Column>;
export type ColumnName = keyof typeof COLUMNS;

export const isColumnName = (name: string): name is ColumnName => Object.hasOwn(COLUMNS, name);

/** Each operator that denies another, and the one that it denies. */
export const DENIALS = {
  "<>": "=",
  "NOT IN": "IN",
  "NOT BETWEEN": "BETWEEN",
  "NOT LIKE": "LIKE",
} as const;

export type Assertion = "=" | "<" | "<=" | ">" | ">=" | "IN" | "BETWEEN" | "LIKE";
export type Operator = Assertion | keyof typeof DENIALS | "IS NULL" | "IS NOT NULL";

const EQUALITIES: Operator[] = ["=", "<>", "IN", "NOT IN"];
const ORDERINGS: Operator[] = [...EQUALITIES, "<", "<=", ">", ">=", "BETWEEN", "NOT BETWEEN"];
const ON_TEXT: Operator[] = [...ORDERINGS, "LIKE", "NOT LIKE"];

export const OPERATORS: Record<ColumnType | "field", readonly Operator[]> = {
  boolean: EQUALITIES,
  time: ORDERINGS,
  text: ON_TEXT,
  field: [...ON_TEXT, "IS NULL", "IS NOT NULL"],
};

/** A field is a path of names, each at any depth below the one before. */
export type Subject = { column: ColumnName } | { field: string[] };

export const typeOf = (subject: Subject) => ("column" in subject ? COLUMNS[subject.column].type : "field");

/** A number stays text, so that no digit is lost. */
export interface Literal {
  type: "text" | "number" | "boolean";
  text: string;
}

export interface Rule {
  kind: "rule";
  subject: Subject;
  operator: Operator;
  values: Literal[];
}

export interface Group {
  kind: "group";
  join: "AND" | "OR";
  /** None, in the outermost group, matches every message. */
  conditions: Condition[];
}

export type Condition = Rule | Group | { kind: "not"; condition: Condition };

export class QueryError extends Error {
  constructor(
    readonly reason: string,
    /** Offsets in the query's text, from 0; `end` is past the fault. */
    readonly start: number,
    readonly end = start + 1,
  ) {
    super(`At character ${start + 1} of the query: ${reason}`);
  }
}
