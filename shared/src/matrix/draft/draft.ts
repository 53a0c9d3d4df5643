import { trimCell } from "../../files/grid.ts";
import type { Problem } from "../../problems/index.ts";

/** A cell of which its file knew more than its text tells. The note moves with it, until it is typed again. */
export interface FlaggedCell extends Pick<Problem, "severity" | "message"> {
  text: string;
}

export type DraftCell = string | FlaggedCell;
/** May stop short of the header's width. */
export type DraftRow = readonly DraftCell[];
/** Every row of a sheet, empty ones too. An edit makes a new draft that shares the rows it left alone. */
export type Draft = readonly DraftRow[];

/** Both count from 0. */
export interface CellAddress {
  row: number;
  column: number;
}

/** All four edges are inside it. */
export interface Area {
  top: number;
  left: number;
  bottom: number;
  right: number;
}

export const EMPTY_ROW: DraftRow = [];

export const textOf = (cell: DraftCell | undefined) => (typeof cell === "object" ? cell.text : (cell ?? ""));

export const textAt = (draft: Draft, { row, column }: CellAddress) => textOf(draft[row]?.[column]);

export const widthOf = (draft: Draft) => draft.reduce((most, { length }) => Math.max(most, length), 0);

/** Typed text as any file would give it back. */
export const asCell = (text: string) =>
  trimCell(/[\r\0]/.test(text) ? text.replace(/\r\n?/g, "\n").replaceAll("\0", "") : text);

export function withoutEmptyEnd(cells: DraftCell[]): DraftRow {
  while (cells.at(-1) === "") cells.pop();
  return cells.length ? cells : EMPTY_ROW;
}

export const areaBetween = (one: CellAddress, other: CellAddress): Area => ({
  top: Math.min(one.row, other.row),
  left: Math.min(one.column, other.column),
  bottom: Math.max(one.row, other.row),
  right: Math.max(one.column, other.column),
});

/** The rows that take the place of `removed` rows at `start`. */
export interface Splice {
  start: number;
  removed: number;
  added: Draft;
}

/** What an edit changed, found by the rows that it shares. */
export function spliceBetween(
  before: Draft,
  after: Draft,
  isSame: (a: DraftRow, b: DraftRow) => boolean = Object.is,
): Splice {
  const most = Math.min(before.length, after.length);
  let [start, kept] = [0, 0];
  while (start < most && isSame(before[start] ?? EMPTY_ROW, after[start] ?? EMPTY_ROW)) start++;
  while (start + kept < most && isSame(before.at(-1 - kept) ?? EMPTY_ROW, after.at(-1 - kept) ?? EMPTY_ROW)) kept++;
  return { start, removed: before.length - start - kept, added: after.slice(start, after.length - kept) };
}

export const applySplice = (draft: Draft, { start, removed, added }: Splice): Draft =>
  removed || added.length ? draft.slice(0, start).concat(added, draft.slice(start + removed)) : draft;
