import { type Comparison, DeferredFilter, EqualsFilter } from "../../compare/index.ts";
import { isExactly, KnownBugFilter } from "../../expression/known-bug-filter.ts";
import { hasActualToken, hasMarker } from "../../expression/syntax/markers.ts";
import { quoteString } from "../../expression/syntax/quote.ts";
import { isJava } from "../../matrix/cells/computed.ts";
import {
  ANY_VALUE,
  Big,
  BigDecimal,
  Char,
  EXACTLY,
  Filter,
  isFloating,
  looseEquals,
  NO_VALUE,
  toDecimal,
  toText,
  typeNameOf,
  type Value,
} from "../../message/index.ts";
import type { BugCell } from "../../report/model.ts";
import { isOneCall, literalOf, portableCondition, withoutSemicolon } from "./source.ts";

type Halves = Omit<BugCell, "row">;

/** A precision this fine only absorbs the noise of arithmetic, and a typed value has none. */
const NOISE = Big("1e-10");
const PLAIN_REFERENCE = /^[$%]\{[^{}]*\}$/;
const FRACTIONAL_TYPES = new Set(["BigDecimal", "Double", "Float"]);
/** In a list these stand for "present" and "absent"; inside `Expected` they would not. */
const LIST_MARKERS = new Set(["*", "#", "-999", "-998"]);

/** `start` is all that comes before `.Bug`. */
function withBug(start: string, wrong: string, end = "}"): Halves {
  if (wrong === "null") return { before: `${start}.BugEmpty(`, after: `)${end}` };
  return { before: `${start}.Bug(`, after: `, ${wrong})${end}` };
}

/** `Expected` takes no condition on `x`, so the condition's answer is judged in the field's place. */
const judgingCondition = (condition: string, wrong: string): Halves => ({
  before: "#{Expected(true).Bug(",
  after: `, "known").Actual(x == ${wrong} ? "known" : (${condition}))}`,
});

function withAnotherBug(text: string, wrong: string): Halves {
  if (isOneCall(text)) return withBug(text.slice(0, -1), wrong);
  return withBug(PLAIN_REFERENCE.test(text) ? text : `(${text})`, wrong, "");
}

function ofFilter(node: Comparison, filter: Filter, text: string, wrong: string): Halves | undefined {
  if (filter instanceof DeferredFilter && hasActualToken(text)) {
    const condition = portableCondition(text, node.field);
    return condition === undefined ? undefined : judgingCondition(condition, wrong);
  }
  if (filter === ANY_VALUE && text === "*") return withBug("#{ExpectedAny()", wrong);
  if (filter === NO_VALUE && text === "#") return withBug("#{ExpectedEmpty()", wrong);
  if (node.field?.message || node.children) return undefined;
  if (!hasMarker(text)) {
    const pattern = /^Regexp\[(.*)\]$/s.exec(text)?.[1];
    return pattern === undefined ? undefined : withBug(`#{Expected(#{Regex(${quoteString(pattern)})})`, wrong);
  }
  // With a hint it failed for more than its value: `Actual` stood in for it, or a bug showed on only some fields.
  if (filter instanceof KnownBugFilter) return node.hint || filter.byLength ? undefined : withAnotherBug(text, wrong);
  return filter instanceof DeferredFilter ? undefined : withBug(`#{Expected(${text})`, wrong);
}

/** `Expected` compares exactly, so the cell must carry any tolerance that its right value may need. */
function toleranceFor({ precision }: Comparison, value: Value, type: string, text: string, ofRun: BigDecimal) {
  if (!toDecimal(value)) return undefined;
  if (precision) return precision;
  const isFractional = isFloating(value) || value instanceof BigDecimal;
  if (!isFractional && !FRACTIONAL_TYPES.has(type)) return undefined;
  const isTyped = toDecimal(text) !== undefined;
  const isCopied =
    PLAIN_REFERENCE.test(text) && !isFloating(value) && (toDecimal(value)?.scale() ?? 0) <= NOISE.scale();
  return ofRun.compareTo(NOISE) > 0 || (ofRun.signum() && !isTyped && !isCopied) ? ofRun : undefined;
}

function ofValue(node: Comparison, value: Value, text: string, wrong: string, ofRun: BigDecimal): Halves | undefined {
  const { actual = null, field } = node;
  const literal = literalOf(value);
  if (literal === undefined || field?.message) return undefined;
  if (looseEquals(actual, value, EXACTLY) || isExactly(actual, value, EXACTLY)) return undefined;
  const isList = Array.isArray(value);
  if (isList && value.some((item) => LIST_MARKERS.has(toText(item)))) return undefined;
  // A list's surplus items pass, but `Expected` would fail them on the right message too.
  if (isList && Array.isArray(actual) && actual.length > value.length) return undefined;
  if (isList && hasMarker(text) && field?.values.size) return undefined;

  const right = hasMarker(text) ? text : literal;
  const type = actual === null ? (field?.type ?? "String") : typeNameOf(actual);
  const tolerance = toleranceFor(node, value, type, text, ofRun);
  if (tolerance) return withBug(`#{Expected(#{Precision(${right}, ${toText(tolerance)})})`, wrong);
  // As text, the number 5 equals "5.0" too, where `Expected` would take only "5".
  const isLoose =
    type === "String" && !isList && value !== null && typeof value !== "string" && !(value instanceof Char);
  return isLoose ? judgingCondition(`x == (${right})`, wrong) : withBug(`#{Expected(${right})`, wrong);
}

/** What replaces `written`, the cell of a failed field, so that its actual value passes conditionally. */
export function bugCellText(node: Comparison, written: string, runPrecision: BigDecimal): Halves | undefined {
  const { expected, actual = null } = node;
  const wrong = literalOf(actual);
  if (wrong === undefined || node.undecided || node.isOffStep || node.field?.isServiceName) return undefined;
  if (expected === undefined) return withBug("#{ExpectedEmpty()", wrong);
  // A `java:` cell is another dialect, and minds types.
  if (!written || isJava(written)) return undefined;
  const text = hasMarker(written) ? withoutSemicolon(written) : written;
  if (expected instanceof EqualsFilter) return ofValue(node, expected.value, text, wrong, runPrecision);
  if (expected instanceof Filter) return ofFilter(node, expected, text, wrong);
  return ofValue(node, expected, text, wrong, runPrecision);
}
