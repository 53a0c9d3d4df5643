import type { FieldDefinition, MessageDefinition } from "../dictionary/index.ts";
import {
  FAILED,
  Filter,
  type Judgement,
  looseEquals,
  MapMessage,
  Message,
  PASSED,
  type Tolerance,
  toDecimal,
  toText,
  type Value,
} from "../message/index.ts";
import { type Comparison, worstOf } from "./comparison.ts";
import { DeferredFilter, type FailUnexpected, FilterMessage, type RowRules, ValueFilter } from "./expectation.ts";
import { failPartialBugs } from "./known-bugs.ts";
import { pairEntries } from "./pairing.ts";
import { judgeRaw } from "./raw-values.ts";

export interface CompareOptions {
  definition?: MessageDefinition;
  tolerance: Tolerance;
  /** What a filter that does not say gets. */
  failUnexpected: FailUnexpected;
  checkGroupsOrder?: boolean;
  /** Never unexpected themselves. The members of such a sub-message are judged one by one. */
  neverUnexpected?: ReadonlySet<string>;
}

const NO_FIELDS = new MapMessage();

const isAbsent = (value: Value | undefined) => value === undefined || value === null;

const inherit = (outer: RowRules, own: RowRules): RowRules => ({
  failUnexpected: own.failUnexpected ?? outer.failUnexpected,
  tolerances: own.tolerances ?? outer.tolerances,
  steps: own.steps ?? outer.steps,
  keyFields: own.implicit ? outer.keyFields : own.keyFields,
});

function judged(node: Comparison, { status, hint, reproduced, undecided }: Judgement): Comparison {
  node.status = status;
  if (hint) node.hint = hint;
  if (undecided) node.undecided = true;
  if (reproduced) node.reproduced = reproduced;
  return node;
}

// Every node starts out failed, so that a path which forgets to judge it cannot pass.
const unjudged = (
  name: string,
  actual: Value | undefined,
  expected: Value | undefined,
  field?: FieldDefinition,
): Comparison => ({
  name,
  status: "FAILED",
  expected,
  actual,
  field,
});

class Comparer {
  sawKnownBugs = false;

  constructor(private readonly options: CompareOptions) {}

  message(node: Comparison, expected: Message, definition: MessageDefinition | undefined, outer: RowRules): Comparison {
    const isFilter = expected instanceof FilterMessage;
    const actual = isAbsent(node.actual) && isFilter && expected.rules.implicit ? NO_FIELDS : node.actual;
    const rules = inherit(outer, isFilter ? expected.rules : {});
    const fields = actual instanceof Message ? actual : NO_FIELDS;
    const children: Comparison[] = [];
    for (const [name, value] of expected.entries()) {
      if (value === null && !isFilter) continue;
      const child = this.value(
        unjudged(name, fields.get(name), value, definition?.fields.get(name)),
        value,
        isFilter,
        rules,
      );
      if (rules.keyFields?.has(name)) child.isKey = true;
      children.push(child);
    }
    if (rules.failUnexpected !== "N") this.addUnexpected(children, fields, expected, definition, rules);
    node.children = children;
    if (actual instanceof Message) node.status = worstOf(children);
    else node.hint = isAbsent(actual) ? "Missing" : "Not a sub-message";
    return node;
  }

  private addUnexpected(
    children: Comparison[],
    actual: Message,
    expected: Message,
    definition: MessageDefinition | undefined,
    rules: RowRules,
  ): void {
    for (const [name, value] of actual.entries()) {
      if (value === null || !isAbsent(expected.get(name))) continue;
      const field = definition?.fields.get(name);
      if ((definition && !field) || children.some((child) => child.name === name)) continue;
      const node = unjudged(name, value, undefined, field);
      if (this.options.neverUnexpected?.has(name)) {
        const failed =
          value instanceof Message && this.message(node, NO_FIELDS, field?.message, rules).status === "FAILED";
        if (failed) children.push(node);
      } else if (rules.failUnexpected === "A" || !(value instanceof Message || Array.isArray(value))) {
        children.push(judged(node, { status: "FAILED", hint: "Unexpected field" }));
      }
    }
  }

  private value(node: Comparison, expected: Value, loose: boolean, rules: RowRules): Comparison {
    if (expected instanceof Message) return this.message(node, expected, node.field?.message, rules);
    if (Array.isArray(expected)) return this.list(node, expected, rules);
    const precision = rules.tolerances?.get(node.name);
    const tolerance = precision ? { precision } : this.options.tolerance;
    if (expected instanceof Filter) this.filter(node, expected, tolerance, rules);
    else if (precision && isWithin(node.actual, expected, precision)) judged(node, PASSED);
    else if (!loose) judged(node, judgeRaw(node.actual, expected, tolerance));
    else judged(node, looseEquals(node.actual ?? null, expected, tolerance) ? PASSED : FAILED);

    if (precision && node.status === "FAILED") node.precision = precision;

    const step = rules.steps?.get(node.name);
    if (
      step &&
      toDecimal(node.actual ?? null)
        ?.remainder(step)
        .signum()
    ) {
      node.isOffStep = true;
      if (node.status !== "FAILED") judged(node, { status: "FAILED", hint: `Not a multiple of ${toText(step)}` });
    }
    return node;
  }

  private filter(node: Comparison, given: Filter, tolerance: Tolerance, rules: RowRules): void {
    const filter = given instanceof DeferredFilter ? given.resolve(node.actual, tolerance) : given;
    if (!(filter instanceof Filter)) {
      judged(node, filter);
      return;
    }
    if (filter instanceof ValueFilter && filter.value instanceof Message) {
      this.message(node, filter.value, node.field?.message, rules);
      return;
    }
    const judgement = filter.judge(node.actual, tolerance);
    const entries = judgement.status === "FAILED" ? undefined : filter.entriesFor?.(node.actual);
    if (entries) this.list(node, entries, rules);
    if (!entries || node.status === "PASSED") judged(node, judgement);
    else node.reproduced = judgement.reproduced;
    if (filter.knownBugs.length) {
      node.named = filter.knownBugs;
      this.sawKnownBugs = true;
    }
  }

  private list(node: Comparison, expected: Value[], rules: RowRules): Comparison {
    const actual = Array.isArray(node.actual) ? node.actual : [];
    const compare = (actualIndex: number, expectedIndex: number) => {
      const entry = expected[expectedIndex] ?? null;
      return this.value(unjudged("", actual[actualIndex], entry, node.field), entry, false, rules);
    };
    const isFreeOrder = !this.options.checkGroupsOrder && expected.some((entry) => entry instanceof Message);
    const pairs = isFreeOrder
      ? pairEntries(actual.length, expected.length, compare)
      : expected.map((_, index) => ({ actualIndex: index, comparison: compare(index, index) }));

    const children = pairs.map((pair, index) => pair?.comparison ?? compare(-1, index));
    const paired = new Set(pairs.map((pair) => pair?.actualIndex));
    actual.forEach((entry, index) => {
      if (paired.has(index)) return;
      const surplus = unjudged("", entry, undefined, node.field);
      if (rules.failUnexpected === "A") surplus.hint = "Unexpected entry";
      else surplus.status = "NA";
      children.push(surplus);
    });
    children.forEach((child, index) => {
      child.name = `[${index}]`;
    });
    node.children = children;
    if (Array.isArray(node.actual) || (isAbsent(node.actual) && !expected.length)) node.status = worstOf(children);
    else node.hint = isAbsent(node.actual) ? "Missing" : "Not a list";
    return node;
  }
}

function isWithin(actual: Value | undefined, expected: Value, precision: Tolerance["precision"]): boolean {
  const [found, wanted] = [toDecimal(actual ?? null), toDecimal(expected)];
  return found !== undefined && wanted !== undefined && found.subtract(wanted).abs().compareTo(precision) <= 0;
}

/** Holds a message against a filter. The result's status is the verdict. */
export function compareMessages(actual: Message, expected: Message, options: CompareOptions): Comparison {
  const comparer = new Comparer(options);
  const root = unjudged(actual.name, actual, expected);
  comparer.message(root, expected, options.definition, { failUnexpected: options.failUnexpected });
  root.precision = options.tolerance.precision;
  if (comparer.sawKnownBugs) failPartialBugs(root);
  return root;
}
