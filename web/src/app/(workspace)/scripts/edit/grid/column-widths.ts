import { type Layout, textOf } from "@tarpon/shared/matrix/draft";
import { clamp } from "../state/selection.ts";

export const ROW_HEIGHT = 24;
export const LETTERS_HEIGHT = 20;
export const [NARROWEST, WIDEST] = [32, 900];

/** Of the grid's monospaced font. */
const CHARACTER_WIDTH = 7.25;
const PADDING = 16;
const SAMPLED_ROWS = 400;

const widthFor = (characters: number) => Math.ceil(characters * CHARACTER_WIDTH) + PADDING;

/** A width goes by the header's name, so that it stays with a column that moves. */
export const widthKey = ({ headers: [{ names }] }: Layout, column: number) => names[column] || String(column);

export const gutterWidth = (rowCount: number) => Math.max(44, widthFor(String(rowCount).length) + 14);

export function fittedWidth({ draft, headers }: Layout, column: number): number {
  const longest = draft.slice(headers[0].row).reduce((most, cells) => Math.max(most, textOf(cells[column]).length), 0);
  return clamp(widthFor(longest), 56, WIDEST);
}

export interface GridColumn {
  index: number;
  /** From the edge of the row numbers. */
  left: number;
  width: number;
  isFrozen: boolean;
  /** Hidden columns stand just before it. */
  followsHidden: boolean;
}

/** Wide enough for every header and for the first rows, within reason. */
export function usualWidths({ draft, headers, width }: Layout): number[] {
  const longest: number[] = Array(width).fill(0);
  const top = headers[0].row;
  for (const cells of [
    ...draft.slice(top, top + SAMPLED_ROWS),
    ...headers.slice(0, SAMPLED_ROWS).map(({ names }) => names),
  ]) {
    cells.forEach((cell, column) => {
      longest[column] = Math.max(longest[column] ?? 0, textOf(cell).length);
    });
  }
  return longest.map((characters) => clamp(widthFor(characters), 64, 240));
}

export const SPARE_WIDTH = 88;
