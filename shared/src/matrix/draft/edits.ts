import {
  type Area,
  type CellAddress,
  type Draft,
  type DraftCell,
  type DraftRow,
  EMPTY_ROW,
  withoutEmptyEnd,
} from "./draft.ts";
import type { Layout } from "./layout.ts";

const repeated = <Item>(item: Item, count: number): Item[] => Array(Math.max(0, count)).fill(item);

const withRows = (draft: Draft, count: number) => draft.concat(repeated(EMPTY_ROW, count - draft.length));

const withCells = (cells: DraftRow, count: number) => cells.concat(repeated("", count - cells.length));

function withoutEmptyRowsAtEnd(rows: DraftRow[]): Draft {
  while (rows.at(-1)?.length === 0) rows.pop();
  return rows;
}

/** Sets each cell of an area, growing the draft to hold it. Gives the same draft when nothing changes. */
export function writeArea(draft: Draft, area: Area, cellAt: (row: number, column: number) => DraftCell): Draft {
  let rows: DraftRow[] | undefined;
  for (let row = area.top; row <= area.bottom; row++) {
    const before = draft[row] ?? EMPTY_ROW;
    let cells: DraftCell[] | undefined;
    for (let column = area.left; column <= area.right; column++) {
      const cell = cellAt(row, column);
      if (cell === (before[column] ?? "")) continue;
      cells ??= withCells(before, area.right + 1);
      cells[column] = cell;
    }
    if (!cells) continue;
    rows ??= withRows(draft, area.bottom + 1);
    rows[row] = withoutEmptyEnd(cells);
  }
  return rows ? withoutEmptyRowsAtEnd(rows) : draft;
}

export const writeCell = (draft: Draft, { row, column }: CellAddress, cell: DraftCell) =>
  writeArea(draft, { top: row, bottom: row, left: column, right: column }, () => cell);

export const readArea = (draft: Draft, { top, left, bottom, right }: Area): DraftCell[][] =>
  Array.from({ length: bottom - top + 1 }, (_, offset) =>
    withCells((draft[top + offset] ?? EMPTY_ROW).slice(left, right + 1), right - left + 1),
  );

/** Where a block lands: repeated over the selection where it fits a whole number of times, and else once. */
export function pasteArea({ top, left, bottom, right }: Area, height: number, width: number): Area {
  const span = (selected: number, copied: number) => (selected % copied === 0 ? selected : copied);
  const across = width === 1 || right - left + 1 === width ? span(right - left + 1, width) : width;
  return { top, left, bottom: top + span(bottom - top + 1, height) - 1, right: left + across - 1 };
}

/** Copies the area's first row down over the rest. A single row takes the row above it. */
export function fillDown(draft: Draft, area: Area): Draft {
  const source = area.top === area.bottom ? area.top - 1 : area.top;
  return source < 0 ? draft : writeArea(draft, area, (_, column) => draft[source]?.[column] ?? "");
}

export const insertRows = (draft: Draft, at: number, count: number): Draft =>
  at >= draft.length ? draft : draft.slice(0, at).concat(repeated(EMPTY_ROW, count), draft.slice(at));

export const deleteRows = (draft: Draft, { top, bottom }: Area): Draft =>
  top >= draft.length ? draft : withoutEmptyRowsAtEnd(draft.toSpliced(top, bottom - top + 1));

export function duplicateRows(draft: Draft, { top, bottom }: Area): Draft {
  if (top >= draft.length) return draft;
  const rows = withRows(draft, bottom + 1);
  return withoutEmptyRowsAtEnd(rows.slice(0, bottom + 1).concat(rows.slice(top)));
}

/** Moves the items from `first` to `last` past their neighbour. */
function shifted<Item>(items: Item[], first: number, last: number, by: 1 | -1): Item[] {
  const [from, to] = by === 1 ? [last + 1, first] : [first - 1, last];
  items.splice(to, 0, ...items.splice(from, 1));
  return items;
}

export function moveRows(draft: Draft, { top, bottom }: Area, by: 1 | -1): Draft {
  if (top + by < 0 || Math.min(top, top + by) >= draft.length) return draft;
  return withoutEmptyRowsAtEnd(shifted(withRows(draft, bottom + 2), top, bottom, by));
}

/** Changes the rows that reach as far as `column`. */
function changeColumns(draft: Draft, column: number, change: (cells: DraftRow) => DraftCell[]): Draft {
  if (!draft.some(({ length }) => length > column)) return draft;
  return withoutEmptyRowsAtEnd(draft.map((cells) => (cells.length > column ? withoutEmptyEnd(change(cells)) : cells)));
}

export const insertColumns = (draft: Draft, at: number, count: number) =>
  changeColumns(draft, at, (cells) => cells.slice(0, at).concat(repeated("", count), cells.slice(at)));

export const deleteColumns = (draft: Draft, { left, right }: Area) =>
  changeColumns(draft, left, (cells) => cells.toSpliced(left, right - left + 1));

export function moveColumns(draft: Draft, { left, right }: Area, by: 1 | -1): Draft {
  if (left + by < 0) return draft;
  return changeColumns(draft, Math.min(left, left + by), (cells) =>
    shifted(withCells(cells, right + 2), left, right, by),
  );
}

function writeNames(draft: Draft, row: number, left: number, names: readonly string[]): Draft {
  const area = { top: row, bottom: row, left, right: left + names.length - 1 };
  return writeArea(draft, area, (_, column) => names[column - left] ?? "");
}

/** Gives a row the columns that it lacks: `#` ones after the header's own, and fields past all that its header covers. */
export function addColumns(layout: Layout, row: number, names: readonly string[]): Draft {
  const missing = names.filter((name) => layout.columnOf(row, name) === undefined);
  const system = missing.filter((name) => name.startsWith("#"));
  const fields = missing.filter((name) => !name.startsWith("#"));
  const [main] = layout.headers;
  const header = layout.headerAt(row);
  const section = layout.draft.slice(header.row, layout.headers[layout.headers.indexOf(header) + 1]?.row);
  const end = section.reduce((most, { length }) => Math.max(most, length), header.names.findLastIndex(Boolean) + 1);
  const draft = writeNames(layout.draft, header.row, end, fields);
  if (!system.length) return draft;
  const at = main.names.findLastIndex((name) => name.startsWith("#")) + 1;
  return writeNames(insertColumns(draft, at, system.length), main.row, at, system);
}
