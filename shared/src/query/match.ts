import type { PlainValue } from "../message/plain.ts";
import type { MessageRecord } from "../report/model.ts";
import { compareDigits, compareTexts, digitsOf } from "./decimals.ts";
import { likeTest } from "./like.ts";
import { type Assertion, COLUMNS, type Condition, DENIALS, type Literal, type Rule, typeOf } from "./model.ts";
import { parseMicros } from "./times.ts";

type Test<Value> = (value: Value) => boolean;

/** Below, at or above zero as a value stands to the literal; NaN when a number meets what is not one. */
function orderAgainst({ type, text }: Literal, isTime: boolean): (value: string) => number {
  if (isTime) {
    const micros = parseMicros(text) ?? Number.NaN;
    return (value) => Number(value) - micros;
  }
  const number = type === "number" ? digitsOf(text) : undefined;
  if (!number) return (value) => compareTexts(value, text);
  return (value) => {
    const digits = digitsOf(value);
    return digits ? compareDigits(digits, number) : Number.NaN;
  };
}

function numberKey(text: string): string | undefined {
  const digits = digitsOf(text);
  return digits && `${digits.isNegative ? "-" : ""}${digits.whole}.${digits.fraction}`;
}

function membershipTest(values: Literal[], isTime: boolean): Test<string> {
  const texts = new Set<string>();
  const numbers = new Set<string | undefined>();
  for (const { type, text } of values) {
    if (type === "number") numbers.add(numberKey(text));
    else texts.add(isTime ? String(parseMicros(text)) : text);
  }
  return (value) => texts.has(value) || (numbers.size > 0 && numbers.has(numberKey(value)));
}

function valueTest(assertion: Assertion, values: Literal[], isTime: boolean): Test<string> {
  if (assertion === "=" || assertion === "IN") return membershipTest(values, isTime);
  const [first, second = first] = values as [Literal, Literal?];
  if (assertion === "LIKE") return likeTest(first.text);
  const [order, orderToSecond] = [orderAgainst(first, isTime), orderAgainst(second, isTime)];
  switch (assertion) {
    case "<":
      return (value) => order(value) < 0;
    case "<=":
      return (value) => order(value) <= 0;
    case ">":
      return (value) => order(value) > 0;
    case ">=":
      return (value) => order(value) >= 0;
    case "BETWEEN":
      return (value) => order(value) >= 0 && orderToSecond(value) <= 0;
  }
}

/** Whether any value at the end of the path passes. Each entry of a list counts as a value. */
function someAt(value: PlainValue, path: string[], step: number, test: Test<PlainValue>): boolean {
  if (Array.isArray(value)) return value.some((entry) => someAt(entry, path, step, test));
  if (value === null) return false;
  if (step === path.length) return test(value);
  if (typeof value === "string") return false;
  for (const name in value) {
    const inner = value[name] as PlainValue;
    if (name === path[step] && someAt(inner, path, step + 1, test)) return true;
    if (typeof inner !== "string" && someAt(inner, path, step, test)) return true;
  }
  return false;
}

/** The texts that a rule on this field would be held against, in the message's order. */
export function textsAt(fields: PlainValue, path: string[]): string[] {
  const texts: string[] = [];
  someAt(fields, path, 0, (value) => {
    if (typeof value === "string") texts.push(value);
    return false;
  });
  return texts;
}

const isDenial = (operator: string): operator is keyof typeof DENIALS => Object.hasOwn(DENIALS, operator);

function ruleTest({ subject, operator, values }: Rule): Test<MessageRecord> {
  const some = (test: Test<PlainValue>): Test<MessageRecord> => {
    if ("field" in subject) return ({ fields }) => someAt(fields, subject.field, 0, test);
    const { read } = COLUMNS[subject.column];
    return (message) => test(read(message));
  };
  const isPresent = "field" in subject ? some(() => true) : () => true;
  if (operator === "IS NOT NULL") return isPresent;
  if (operator === "IS NULL") return (message) => !isPresent(message);
  const test = valueTest(isDenial(operator) ? DENIALS[operator] : operator, values, typeOf(subject) === "time");
  const holds = some((value) => typeof value === "string" && test(value));
  return isDenial(operator) ? (message) => isPresent(message) && !holds(message) : holds;
}

/** The test for what `parseQuery` gave. */
export function matcher(condition: Condition): Test<MessageRecord> {
  if (condition.kind === "rule") return ruleTest(condition);
  if (condition.kind === "not") {
    const test = matcher(condition.condition);
    return (message) => !test(message);
  }
  const tests = condition.conditions.map(matcher);
  if (condition.join === "AND") return (message) => tests.every((test) => test(message));
  return (message) => tests.some((test) => test(message));
}
