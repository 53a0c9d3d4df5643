import { quoteString } from "../expression/syntax/quote.ts";
import { childPath } from "../report/field-path.ts";
import type { FieldComparison } from "../report/model.ts";
import { isStateField } from "./ranking/ids.ts";

export interface KnownBugCell {
  /** The matrix row, and the column, whose cell `text` replaces. For a group's entry it is the entry's own row. */
  row: number;
  column: string;
  text: string;
}

export interface KnownBugOffer {
  cells: KnownBugCell[];
  /** Failed fields that no cell can excuse. While there are any, the row still fails with all of `cells` pasted. */
  unexcused: string[];
  /** The message may then be an earlier report of the order, which would satisfy the row whatever follows it. */
  excusesState: boolean;
}

const LONGEST_NAMED_VALUE = 40;

/** It names the value, since two cells with one subject are one bug. */
function defaultSubject({ name, actual, children }: FieldComparison): string {
  if (actual === undefined) return `${name} is missing`;
  return children || actual.length > LONGEST_NAMED_VALUE ? `Wrong ${name}` : `${name} is ${actual || "empty"}`;
}

/** The cell that records a failed field's value as a known bug. None for a secret, or where no cell would be right. */
export function knownBugCell(field: FieldComparison, subject = ""): KnownBugCell | undefined {
  if (!field.bugCell) return undefined;
  const { row, before, after } = field.bugCell;
  return { row, column: field.name, text: before + quoteString(subject.trim() || defaultSubject(field)) + after };
}

/** The cells for all that fails in one message. Given one subject, they are one bug, which must show on all of them. */
export function knownBugOffer(fields: readonly FieldComparison[], subject?: string): KnownBugOffer {
  const offer: Omit<KnownBugOffer, "excusesState"> = { cells: [], unexcused: [] };
  const visit = (field: FieldComparison, prefix: string): void => {
    if (field.status !== "FAILED") return;
    const path = childPath(prefix, field.name);
    const cell = knownBugCell(field, subject);
    const failedMembers = field.children?.filter(({ status }) => status === "FAILED") ?? [];
    if (cell) offer.cells.push(cell);
    else if (failedMembers.length) for (const member of failedMembers) visit(member, path);
    else offer.unexcused.push(path);
  };
  for (const field of fields) visit(field, "");
  return { ...offer, excusesState: offer.cells.some(({ column }) => isStateField(column)) };
}
