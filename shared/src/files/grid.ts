import { InputError, type Problem } from "../problems/index.ts";
import { MAX_CELLS, MAX_COLUMNS, MAX_ROWS, withCommas } from "./limits.ts";
import type { DamagedCell, Sheet, SheetFormat, SheetRow } from "./sheet.ts";

/** How far down a title may push the header. */
const HEADER_SEARCH_ROWS = 50;

export const isActionHeader = (text: string) => text.toLowerCase() === "#action";

/** Pasting from a web page or a chat brings zero-width characters, which `trim` leaves. */
const isInvisible = (code: number) => code === 0x200b || code === 0x2060 || code === 0x200e || code === 0x200f;

export function trimCell(text: string): string {
  const first = text.charCodeAt(0);
  const last = text.charCodeAt(text.length - 1);
  if (first > 32 && first < 127 && last > 32 && last < 127) return text;
  const isBlank = (at: number) => isInvisible(text.charCodeAt(at)) || text.charAt(at).trim() === "";
  let [start, end] = [0, text.length];
  while (start < end && isBlank(start)) start++;
  while (end > start && isBlank(end - 1)) end--;
  return text.slice(start, end);
}

/** A to Z, then AA: what a spreadsheet calls the column at an index. */
export function columnLetters(index: number): string {
  return (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : "") + String.fromCharCode(65 + (index % 26));
}

/** Collects the rows of any format within the limits, and finds the header among them. */
export class Grid {
  readonly damaged: DamagedCell[] = [];
  private readonly rows: SheetRow[] = [];
  private cellCount = 0;

  constructor(
    readonly file: string,
    readonly warnings: Problem[] = [],
  ) {}

  /** Takes over `cells`, which are trimmed already. A row that holds nothing is dropped. */
  add(number: number, cells: string[]): void {
    let length = cells.length;
    while (length > 0 && !cells[length - 1]) length--;
    if (!length) return;
    if (length < cells.length) cells.length = length;
    this.cellCount += length;
    if (length > MAX_COLUMNS) throw this.tooMany(number, MAX_COLUMNS, "columns");
    if (this.cellCount > MAX_CELLS) throw this.tooMany(number, MAX_CELLS, "cells");
    if (this.rows.push({ number, cells }) > MAX_ROWS) throw this.tooMany(number, MAX_ROWS, "rows");
  }

  tooMany(row: number | undefined, limit: number, what: string): InputError {
    return InputError.at({ file: this.file, row }, `The file has more than ${withCommas(limit)} ${what}: split it.`);
  }

  /** The header is the first row with a cell that `isHeaderCell` accepts or, failing that, the first row. */
  toSheet(format: SheetFormat, isHeaderCell = isActionHeader): Sheet {
    const { file, rows, damaged, warnings } = this;
    const found = rows.slice(0, HEADER_SEARCH_ROWS).findIndex(({ cells }) => cells.some(isHeaderCell));
    const at = Math.max(0, found);
    const header = rows[at];
    if (!header) throw InputError.at({ file }, `The ${format === "csv" ? "file" : "first sheet"} is empty.`);
    // A title is harmless, but rows that a sort has moved above the header would silently never run.
    const stray = rows.slice(0, at).find(({ cells }) => cells.some((cell) => /^test case (start|end)$/i.test(cell)));
    if (stray) throw InputError.at({ file, row: stray.number }, `This row is above the header, row ${header.number}.`);
    return { file, format, title: rows.slice(0, at), header, rows: rows.slice(at + 1), damaged, warnings };
  }
}
