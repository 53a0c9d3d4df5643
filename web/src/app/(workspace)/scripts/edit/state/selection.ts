import {
  type Area,
  areaBetween,
  type CellAddress,
  type Layout,
  MAX_COLUMNS,
  MAX_ROWS,
  textAt,
} from "@tarpon/shared/matrix/draft";

/** The area between `anchor` and `focus`, the corner that Shift moves. Typing goes to `cursor`. */
export interface Selection {
  cursor: CellAddress;
  anchor: CellAddress;
  focus: CellAddress;
}

export type Direction = "up" | "down" | "left" | "right";

export const cellSelection = (cell: CellAddress): Selection => ({ cursor: cell, anchor: cell, focus: cell });

export function areaSelection({ top, left, bottom, right }: Area, cursor = { row: top, column: left }): Selection {
  return { cursor, anchor: { row: top, column: left }, focus: { row: bottom, column: right } };
}

export const areaOf = ({ anchor, focus }: Selection) => areaBetween(anchor, focus);

export function shiftedSelection({ cursor, anchor, focus }: Selection, rows: number, columns: number): Selection {
  const shift = ({ row, column }: CellAddress) => ({ row: row + rows, column: column + columns });
  return { cursor: shift(cursor), anchor: shift(anchor), focus: shift(focus) };
}

/** The grid goes on past the last filled cell, so that there is always room to type. */
const SPARE = { rows: 60, columns: 16 };

export const rowCountOf = ({ draft }: Layout) => Math.min(MAX_ROWS, draft.length + SPARE.rows);
export const columnCountOf = ({ width }: Layout) => Math.min(MAX_COLUMNS, width + SPARE.columns);

export const clamp = (value: number, least: number, most: number) => Math.max(least, Math.min(most, value));

export const COLUMN_MODES = ["all", "filled", "case"] as const;
export type ColumnMode = (typeof COLUMN_MODES)[number];

/** Which columns hold anything from `first` to `last`, headers apart. */
export function filledColumns(layout: Layout, first: number, last: number): boolean[] {
  const filled: boolean[] = Array(layout.width).fill(false);
  const headers = new Set(layout.headers.map(({ row }) => row));
  for (let row = Math.max(first, layout.headers[0].row); row <= last; row++) {
    const cells = headers.has(row) ? [] : (layout.draft[row] ?? []);
    for (let column = 0; column < cells.length; column++) if (cells[column]) filled[column] = true;
  }
  return filled;
}

/** One step among the rows, or among the columns that are shown. With `jumps`, to the edge of the data, as Ctrl does. */
export function stepFrom(
  layout: Layout,
  shown: readonly number[],
  from: CellAddress,
  direction: Direction,
  { count = 1, jumps = false } = {},
): CellAddress {
  const isVertical = direction === "up" || direction === "down";
  const by = direction === "up" || direction === "left" ? -1 : 1;
  const cellAt = (position: number) =>
    isVertical ? { ...from, row: position } : { ...from, column: shown[position] ?? 0 };
  const start = isVertical ? from.row : shown.findLastIndex((column) => column <= from.column);
  const last = isVertical ? rowCountOf(layout) - 1 : shown.length - 1;
  if (!jumps) return cellAt(clamp(start + by * count, 0, last));

  const lastUsed = isVertical ? layout.draft.length - 1 : shown.findLastIndex((column) => column < layout.width);
  const edge = by < 0 ? 0 : Math.max(start, lastUsed);
  const isFilled = (position: number) => textAt(layout.draft, cellAt(position)) !== "";
  if (start === edge) return from;
  let position = start + by;
  if (isFilled(start) && isFilled(position)) while (position !== edge && isFilled(position + by)) position += by;
  else while (position !== edge && !isFilled(position)) position += by;
  return cellAt(position);
}
