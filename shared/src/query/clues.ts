import type { MessageRecord } from "../report/model.ts";
import { literalsOf } from "./like.ts";
import { type Condition, type Literal, type Rule, type Subject, typeOf } from "./model.ts";
import { parseMicros } from "./times.ts";

// Ruling messages out without reading them. Whatever is in doubt may match: nothing here may hide a match.

/** Epoch microseconds, both included. */
export interface TimeRange {
  from: number;
  to: number;
}

/** What is known of some unread messages. */
export interface Clues {
  times?: TimeRange;
  /**
   * False only for what is neither a field's value nor given by `eachLabelKey`. Since `Price = 1.5` finds `+01.50`, two
   * keys must count as one when they differ only in a run of `+`, `-` and `0` at the start, or of `.` and `0` at the end.
   */
  mayHold?(key: string): boolean;
  /** JSON that holds all their texts and field names. Raw bytes may be cut up at `=` and at control characters. */
  json?: { includes(text: string): boolean };
}

const ALWAYS: TimeRange = { from: Number.NEGATIVE_INFINITY, to: Number.POSITIVE_INFINITY };
/** Characters that JSON leaves as they are, and that `readableText` never adds. */
const VERBATIM = /[\w.:/+-]+/g;

/** Gives the keys by which `=` and `IN` find a message through its columns. */
export function eachLabelKey(message: MessageRecord, visit: (key: string) => void): void {
  visit(message.service);
  visit(message.direction);
  visit(message.from);
  visit(message.to);
  visit(message.namespace);
  visit(message.name);
  visit(message.admin ? "is_admin=true" : "is_admin=false");
  visit(message.rejected === undefined ? "is_rejected=false" : "is_rejected=true");
}

function keyOf(subject: Subject, { text }: Literal): string | undefined {
  if ("field" in subject) return text;
  if (subject.column === "human_msg" || subject.column === "raw_msg") return undefined;
  return typeOf(subject) === "boolean" ? `${subject.column}=${text}` : text;
}

const hull = (ranges: TimeRange[]): TimeRange => ({
  from: Math.min(...ranges.map(({ from }) => from)),
  to: Math.max(...ranges.map(({ to }) => to)),
});

function timeRangeOfRule({ subject, operator, values }: Rule): TimeRange {
  if (typeOf(subject) !== "time") return ALWAYS;
  const times = values.map(({ text }) => parseMicros(text) ?? Number.NaN);
  const [from, to] = [Math.min(...times), Math.max(...times)];
  if (operator === "=" || operator === "IN" || operator === "BETWEEN") return { from, to };
  if (operator === "<" || operator === "<=") return { ...ALWAYS, to };
  return operator === ">" || operator === ">=" ? { ...ALWAYS, from } : ALWAYS;
}

/** No message outside this range can match. */
export function timeRangeOf(condition: Condition): TimeRange {
  if (condition.kind === "rule") return timeRangeOfRule(condition);
  if (condition.kind === "not") return ALWAYS;
  const ranges = condition.conditions.map(timeRangeOf);
  if (condition.join === "OR") return hull(ranges);
  return { from: Math.max(...ranges.map(({ from }) => from)), to: Math.min(...ranges.map(({ to }) => to)) };
}

/** Past this, looking for each value costs more than reading the messages. */
const MOST_SOUGHT_TEXTS = 16;

/** `readableText` spells out a null, which the JSON need not. */
function longestVerbatim(texts: string[]): string[] {
  const runs = texts.flatMap((text) => text.match(VERBATIM) ?? []).filter((run) => !"null".includes(run));
  return runs.sort((a, b) => b.length - a.length).slice(0, 2);
}

function rulePruner(rule: Rule): (clues: Clues) => boolean {
  const { subject, operator, values } = rule;
  if (typeOf(subject) === "time") {
    const { from, to } = timeRangeOfRule(rule);
    return ({ times }) => !times || (times.from <= to && times.to >= from);
  }
  if (operator !== "=" && operator !== "IN" && operator !== "LIKE") return () => true;
  const isLike = operator === "LIKE";
  const isSought = typeOf(subject) !== "boolean" && values.length <= MOST_SOUGHT_TEXTS;
  const alternatives = values.map((value) => ({
    key: isLike ? undefined : keyOf(subject, value),
    texts: isSought && value.type !== "number" ? longestVerbatim(isLike ? literalsOf(value.text) : [value.text]) : [],
  }));
  return ({ mayHold, json }) =>
    alternatives.some(
      ({ key, texts }) =>
        (!mayHold || key === undefined || mayHold(key)) && (!json || texts.every((text) => json.includes(text))),
    );
}

/** Its test is false only when none of the messages can match. */
export function pruner(condition: Condition): (clues: Clues) => boolean {
  if (condition.kind === "rule") return rulePruner(condition);
  if (condition.kind === "not") return () => true;
  const tests = condition.conditions.map(pruner);
  if (condition.join === "AND") return (clues) => tests.every((test) => test(clues));
  return (clues) => tests.some((test) => test(clues));
}
