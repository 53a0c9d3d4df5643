import type { FieldDefinition, MessageDefinition } from "../dictionary/index.ts";
import { Filter, MASK, Message, originOf, toText, type Value } from "../message/index.ts";
import { childPath } from "../report/field-path.ts";
import type { BugCell, FieldComparison } from "../report/model.ts";
import type { Comparison } from "./comparison.ts";
import { ValueFilter } from "./expectation.ts";

export interface DescribeOptions {
  definition?: MessageDefinition;
  secretFields: ReadonlySet<string>;
  /** Also list the message's fields that nothing checked. */
  withUnchecked: boolean;
  bugCells?: ReadonlyMap<Comparison, BugCell>;
}

const entryCount = (count: number) => `${count} ${count === 1 ? "entry" : "entries"}`;

function show(value: Value | undefined): string | undefined {
  if (value === undefined || value instanceof Message) return undefined;
  if (value instanceof Filter) return value.describe();
  return Array.isArray(value) ? entryCount(value.length) : toText(value);
}

const unchecked = (name: string, actual: Value, field: FieldDefinition | undefined): Comparison => ({
  name,
  status: "NA",
  expected: undefined,
  actual,
  field,
});

function childrenOf(node: Comparison, definition: MessageDefinition | undefined, withUnchecked: boolean): Comparison[] {
  const { actual, children = [] } = node;
  if (!withUnchecked)
    return children.some(({ status }) => status === "NA") ? children.filter(({ status }) => status !== "NA") : children;
  if (Array.isArray(actual) && !node.children)
    return actual.map((entry, index) => unchecked(`[${index}]`, entry, node.field));
  if (!(actual instanceof Message)) return children;
  const checked = new Set(children.map(({ name }) => name));
  const others = [...actual.entries()].filter(([name]) => !checked.has(name));
  return [...children, ...others.map(([name, value]) => unchecked(name, value, definition?.fields.get(name)))];
}

function rowOf({ name, status }: Comparison, { expected }: Comparison): number | undefined {
  if (status === "PASSED" || status === "NA") return undefined;
  return originOf(expected instanceof ValueFilter ? expected.value : expected)?.rowOf(name);
}

function describeField(node: Comparison, parent: Comparison, options: DescribeOptions): FieldComparison {
  const described: FieldComparison = { name: node.name, status: node.status };
  const isSecret = options.secretFields.has(node.name);
  const expected = node.expected === null ? "# (the expression gave null)" : show(node.expected);
  const actual = node.actual === null ? undefined : show(node.actual);
  if (expected !== undefined) described.expected = isSecret ? MASK : expected;
  if (actual !== undefined) described.actual = isSecret ? MASK : actual;
  const row = rowOf(node, parent);
  if (row) described.row = row;
  if (isSecret) return described;

  const bugCell = options.bugCells?.get(node);
  if (bugCell) described.bugCell = bugCell;
  const bugs = node.status === "CONDITIONALLY_PASSED" && node.reproduced?.map(({ subject }) => subject).join(", ");
  const hint = node.hint ?? (bugs ? `Known bug: ${bugs}` : undefined);
  if (hint) described.hint = hint;
  if (node.children || (options.withUnchecked && (node.actual instanceof Message || Array.isArray(node.actual)))) {
    described.children = childrenOf(node, node.field?.message, options.withUnchecked).map((child) =>
      describeField(child, node, options),
    );
  }
  return described;
}

/** A message's comparison as a report holds it. */
export function describeComparison(message: Comparison, options: DescribeOptions): FieldComparison[] {
  return childrenOf(message, options.definition, options.withUnchecked).map((child) =>
    describeField(child, message, options),
  );
}

/** Dotted paths to the fields that failed, such as `Parties.NoPartyIDs[0].PartyRole`. */
export function failedPaths({ children = [] }: Comparison, prefix = ""): string[] {
  return children.flatMap((child) => {
    if (child.status !== "FAILED") return [];
    const path = childPath(prefix, child.name);
    const inner = failedPaths(child, path);
    return inner.length ? inner : [path];
  });
}
