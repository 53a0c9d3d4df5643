import { type Comparison, FilterMessage, forEachComparison } from "../../compare/index.ts";
import { EXACTLY, Message, originOf, toText, type Value } from "../../message/index.ts";
import type { BugCell } from "../../report/model.ts";
import { bugCellText } from "./cell-text.ts";

const MOST_CELLS = 50;
const LONGEST_CELL = 2000;
const MOST_ENTRIES = 100;

/** A part that stands for several entries has one cell for all of them, and its bug would have to show on each. */
function partsUsedTwice(message: Comparison): Set<Value> {
  const [seen, twice] = [new Set<Value>(), new Set<Value>()];
  forEachComparison(message, ({ expected }) => {
    if (expected instanceof Message) (seen.has(expected) ? twice : seen).add(expected);
  });
  return twice;
}

/** Entries are paired by likeness, and a known bug adds to it. Whether this one would keep its partner. */
function keepsItsPair(entry: Comparison, actual: Value[]): boolean {
  const others = actual.filter((other) => other !== entry.actual);
  const isUnique = ({ name, actual: value = null }: Comparison) =>
    others.every((other) => !(other instanceof Message) || toText(other.get(name) ?? null) !== toText(value));
  const fields = entry.children ?? [];
  return (
    fields.some((field) => field.status === "PASSED" && isUnique(field)) ||
    fields.every((field) => field.status !== "FAILED" || isUnique(field))
  );
}

/** For the failed fields of a message: the cells that would record their values as known bugs. */
export function bugCellsOf(message: Comparison): ReadonlyMap<Comparison, BugCell> | undefined {
  if (message.status !== "FAILED") return undefined;
  const cells = new Map<Comparison, BugCell>();
  const repeated = partsUsedTwice(message);

  const visitFields = (owner: Comparison): void => {
    const { expected, hint, children = [] } = owner;
    // The hint says that the sub-message is missing, which no cell of its own can excuse.
    if (!(expected instanceof FilterMessage) || hint || repeated.has(expected)) return;
    for (const field of children) {
      const isWanted = field.status === "FAILED" && cells.size < MOST_CELLS;
      const cell = isWanted ? originOf(expected)?.cellOf(field.name) : undefined;
      if (!cell || (owner !== message && !cell.isFilter)) continue;
      const text = bugCellText(field, cell.text, message.precision ?? EXACTLY.precision);
      if (!text) visitParts(field);
      else if (text.before.length + text.after.length <= LONGEST_CELL) cells.set(field, { row: cell.row, ...text });
    }
  };

  const visitParts = (field: Comparison): void => {
    const { expected, actual, children = [] } = field;
    if (expected instanceof Message) visitFields(field);
    if (!Array.isArray(expected) || !Array.isArray(actual) || actual.length > MOST_ENTRIES) return;
    for (const entry of children) if (entry.status === "FAILED" && keepsItsPair(entry, actual)) visitFields(entry);
  };

  visitFields(message);
  return cells;
}
