import { stringLiteral } from "../expression/syntax/quote.ts";
import type { FieldComparison } from "../report/model.ts";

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
}

function defaultSubject({ name, expected, actual }: FieldComparison): string {
  if (actual === undefined) return `${name} is missing`;
  return expected === undefined || expected === "#" ? `${name} is unexpected` : `Wrong ${name}`;
}

/** The cell that records a failed field's value as a known bug. None for a secret, or where no cell would be right. */
export function knownBugCell(field: FieldComparison, subject = ""): KnownBugCell | undefined {
  const { bugCell, row, name } = field;
  if (!bugCell || row === undefined) return undefined;
  return { row, column: name, text: bugCell[0] + stringLiteral(subject.trim() || defaultSubject(field)) + bugCell[1] };
}

/** The cells for all that fails in one message. Given one subject, they are one bug, which must show on all of them. */
export function knownBugOffer(fields: readonly FieldComparison[], subject?: string): KnownBugOffer {
  const offer: KnownBugOffer = { cells: [], unexcused: [] };
  const visit = (field: FieldComparison, prefix: string): void => {
    if (field.status !== "FAILED") return;
    const path = !prefix || field.name.startsWith("[") ? prefix + field.name : `${prefix}.${field.name}`;
    const cell = knownBugCell(field, subject);
    const failedMembers = field.children?.filter(({ status }) => status === "FAILED") ?? [];
    if (cell) offer.cells.push(cell);
    else if (failedMembers.length) for (const member of failedMembers) visit(member, path);
    else offer.unexcused.push(path);
  };
  for (const field of fields) visit(field, "");
  return offer;
}
