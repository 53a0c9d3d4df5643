import type { FieldDefinition, MessageDefinition } from "../../dictionary/index.ts";
import type { Field } from "../layout.ts";
import type { LengthTags } from "../log/frame.ts";
import { type CellScope, cellOf } from "./cells.ts";
import { miscounts } from "./doubts.ts";
import { quoted, textCell } from "./literals.ts";
import { isColumnOf } from "./places.ts";
import { nounOfPart } from "./wording.ts";

/** Cells by column. */
export type Row = Map<string, string>;

export interface RowScope extends CellScope {
  lengthTags: LengthTags;
  /** Adds a part row above the message's own, and gives its reference. */
  addPart(noun: string, fill: (part: Row) => void): string;
}

/** A filter takes an empty field for an absent one. A send works out the length of its data. */
function isWritten({ tag, text, entries, definition }: Field, next: Field | undefined, scope: RowScope): boolean {
  if (scope.use === "receive") return definition !== undefined && text !== "" && entries?.length !== 0;
  return !next || scope.lengthTags.get(next.tag) !== tag;
}

function groupCell(row: Row, group: Field, scope: RowScope): string {
  const { name, entries = [], definition, text } = group;
  const isMiscounted = scope.use === "sendDirty" && miscounts(group);
  if (isMiscounted && !entries.length) return textCell(text);
  const message = definition?.message as MessageDefinition;
  const parts = entries.map((entry) => scope.addPart(nounOfPart(name), (part) => fillRow(part, entry, message, scope)));
  if (isMiscounted) {
    const counter = scope.addPart("counter", (part) => part.set(name, textCell(text)));
    row.set("GroupCounters", `${row.get("GroupCounters")?.replace(/\]$/, ", ") ?? "["}${counter}]`);
  }
  return `[${parts.join(", ")}]`;
}

/** A dirty row sends a tag once for each item of a list. */
function repeatedCell(fields: Field[], cells: string[]): string {
  const isItem = (cell: string) => /^[\w.-]+$|[$%#]\{/.test(cell);
  return `[${cells.map((cell, at) => (isItem(cell) ? cell : quoted(fields[at]?.text ?? ""))).join(", ")}]`;
}

/** Writes the fields into the row. `depth` is how many of their components have rows of their own already. */
export function fillRow(
  row: Row,
  fields: readonly Field[],
  message: MessageDefinition,
  scope: RowScope,
  depth = 0,
): void {
  const columns = new Map<string, Field[]>();
  const components = new Map<FieldDefinition, Field[]>();
  for (const [at, field] of fields.entries()) {
    if (!isWritten(field, fields[at + 1], scope)) continue;
    const outermost = field.path[depth];
    if (!outermost || isColumnOf(message, field.path.slice(depth))) {
      if (!columns.get(field.name)?.push(field)) columns.set(field.name, [field]);
    } else if (!components.get(outermost)?.push(field)) components.set(outermost, [field]);
  }
  for (const [name, all] of columns) {
    const stated = scope.use === "sendDirty" ? all : all.slice(-1);
    const cells = stated.map((field) => (field.entries ? groupCell(row, field, scope) : cellOf(field, scope)));
    row.set(name, cells.length > 1 ? repeatedCell(stated, cells) : (cells[0] as string));
  }
  for (const [{ name, message: inner }, members] of components) {
    const fill = (part: Row) => fillRow(part, members, inner as MessageDefinition, scope, depth + 1);
    row.set(name, `[${scope.addPart(nounOfPart(name), fill)}]`);
  }
}
