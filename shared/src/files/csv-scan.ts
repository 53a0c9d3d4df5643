import type { Grid } from "./grid.ts";
import { MAX_CELL_LENGTH, MAX_CELLS, MAX_COLUMNS, MAX_FILLED_CELLS, MAX_LINES, MAX_ROWS } from "./limits.ts";

// What has to be done to the text of a CSV file before the parser sees it.

const [LINE_FEED, SPACE, QUOTE] = [10, 32, 34];
const PIECES_HELD = 10_000;

/** Where the quoted cell that opens at `start` closes; the text's length if it never does. */
function closingQuote(text: string, start: number): number {
  let at = text.indexOf('"', start + 1);
  while (at >= 0 && text.charCodeAt(at + 1) === QUOTE) at = text.indexOf('"', at + 2);
  return at < 0 ? text.length : at;
}

function endsCell(text: string, from: number, delimiter: number): boolean {
  let at = from;
  while (text.charCodeAt(at) === SPACE && delimiter !== SPACE) at++;
  return at >= text.length || text.charCodeAt(at) === delimiter || text.charCodeAt(at) === LINE_FEED;
}

/** `a, "b,c"` is two cells. The parser would split the second, and shift every cell after it to another column. */
export function unpadQuotes(text: string, delimiter: string): string {
  const code = delimiter.charCodeAt(0);
  if (code === SPACE || !text.includes(' "')) return text;
  const pieces: string[] = [];
  let [done, copied] = ["", 0];
  for (let at = text.indexOf('"'); at >= 0; at = text.indexOf('"', at + 1)) {
    let start = at;
    while (text.charCodeAt(start - 1) === SPACE) start--;
    if (start > 0 && text.charCodeAt(start - 1) !== code && text.charCodeAt(start - 1) !== LINE_FEED) continue;
    const close = closingQuote(text, at);
    if (start < at) {
      if (close === text.length || !endsCell(text, close + 1, code)) continue;
      if (pieces.push(text.slice(copied, start)) > PIECES_HELD) done += pieces.splice(0).join("");
      copied = at;
    }
    at = close;
  }
  return done + pieces.join("") + text.slice(copied);
}

/**
 * Applies the limits without building anything. The parser keeps an error for every stray quote of a cell,
 * so the text comes back cut just after the first.
 */
export function withinLimits(text: string, delimiter: string, grid: Grid): string {
  const code = delimiter.charCodeAt(0);
  let [line, rows, cells, filled, column, width, cellStart] = [1, 0, 0, 0, 1, 0, 0];
  for (let at = 0; at <= text.length; at++) {
    const next = at < text.length ? text.charCodeAt(at) : LINE_FEED;
    if (next === QUOTE && at === cellStart) {
      at = closingQuote(text, at);
      if (at < text.length && at - cellStart > 2 * MAX_CELL_LENGTH + 1) throw grid.tooLong(line, column - 1);
      if (!endsCell(text, at + 1, code)) return `${text.slice(0, at + 1)}?`;
    } else if (next === code || next === LINE_FEED) {
      const isBlank = at === cellStart || (at === cellStart + 2 && text.startsWith('""', cellStart));
      if (!isBlank) {
        width = column;
        if (++filled > MAX_FILLED_CELLS) throw grid.tooMany(line, MAX_FILLED_CELLS, "filled cells");
      }
      cellStart = at + 1;
      if (next === code) {
        if (++column > MAX_COLUMNS + 1) throw grid.tooMany(line, MAX_COLUMNS, "columns");
        continue;
      }
      cells += width;
      if (cells > MAX_CELLS) throw grid.tooMany(line, MAX_CELLS, "cells");
      if (width && ++rows > MAX_ROWS) throw grid.tooMany(line, MAX_ROWS, "rows");
      if (line++ > MAX_LINES) throw grid.tooMany(undefined, MAX_LINES, "lines");
      column = 1;
      width = 0;
    }
  }
  return text;
}
