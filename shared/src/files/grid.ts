import { InputError, type Problem } from "../problems/index.ts";
import {
  MAX_CELL_LENGTH,
  MAX_CELLS,
  MAX_CHARACTERS,
  MAX_COLUMNS,
  MAX_FILLED_CELLS,
  MAX_ROWS,
  withCommas,
} from "./limits.ts";
import type { DamagedCell, Sheet, SheetFormat, SheetRow } from "./sheet.ts";
import { DEPENDS_ON_CODE_PAGE } from "./text.ts";

/** How far down a title may push the header. */
export const HEADER_SEARCH_ROWS = 50;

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
  /** Of a workbook: the first, which is the one read, and at least one more if there are any. */
  sheetNames: string[] = [];
  private readonly rows: SheetRow[] = [];
  private cellCount = 0;
  private filledCount = 0;
  private characterCount = 0;

  constructor(
    readonly file: string,
    readonly warnings: Problem[] = [],
  ) {}

  /** Takes over `cells`, which are trimmed already. A row that holds nothing is dropped. */
  add(number: number, cells: string[]): void {
    let length = 0;
    for (let index = 0; index < cells.length; index++) {
      const size = cells[index]?.length;
      if (!size) continue;
      if (size > MAX_CELL_LENGTH) throw this.tooLong(number, index);
      length = index + 1;
      this.filledCount++;
      this.characterCount += size;
    }
    if (!length) return;
    if (length < cells.length) cells.length = length;
    this.cellCount += length;
    if (length > MAX_COLUMNS) throw this.tooMany(number, MAX_COLUMNS, "columns");
    if (this.cellCount > MAX_CELLS) throw this.tooMany(number, MAX_CELLS, "cells");
    if (this.filledCount > MAX_FILLED_CELLS) throw this.tooMany(number, MAX_FILLED_CELLS, "filled cells");
    if (this.characterCount > MAX_CHARACTERS) throw this.tooMany(number, MAX_CHARACTERS, "characters");
    if (this.rows.push({ number, cells }) > MAX_ROWS) throw this.tooMany(number, MAX_ROWS, "rows");
  }

  markDamaged(cell: DamagedCell): void {
    if (this.damaged.push(cell) > MAX_ROWS) throw this.tooMany(cell.row, MAX_ROWS, "damaged cells");
  }

  /** For text in an unknown code page, where only the ASCII cells can be trusted. */
  markUnreadable(): void {
    for (const { number: row, cells } of this.rows) {
      cells.forEach((text, index) => {
        if (!DEPENDS_ON_CODE_PAGE.test(text)) return;
        const message = `"${text.slice(0, 20)}" is not UTF-8, and does not look like Windows-1252 either. Save the file as UTF-8, or name its encoding, as in --encoding windows-1251.`;
        this.markDamaged({ row, index, message });
      });
    }
  }

  tooLong(row: number, index: number): InputError {
    const place = { file: this.file, row, column: columnLetters(index) };
    return InputError.at(place, `The cell has more than ${withCommas(MAX_CELL_LENGTH)} characters.`);
  }

  tooMany(row: number | undefined, limit: number, what: string): InputError {
    return InputError.at({ file: this.file, row }, `The file has more than ${withCommas(limit)} ${what}: split it.`);
  }

  /** The header is the first row with a cell that `isHeaderCell` accepts or, failing that, the first row. */
  toSheet(format: SheetFormat, isHeaderCell = isActionHeader): Sheet {
    const { file, rows, damaged, warnings } = this;
    const found = rows.slice(0, HEADER_SEARCH_ROWS).findIndex(({ cells }) => cells.some(isHeaderCell));
    if (found < 0 && this.sheetNames.length > 1) {
      const message = `Only the first sheet, "${this.sheetNames[0]}", is read, and no header was found in it.`;
      if (!rows.length) throw InputError.at({ file }, message);
      warnings.push({ severity: "warning", file, message });
    }
    const at = Math.max(0, found);
    const header = rows[at];
    if (!header) throw InputError.at({ file }, `The ${format === "csv" ? "file" : "first sheet"} is empty.`);
    // A title is harmless, but rows that a sort has moved above the header would silently never run.
    const stray = rows.slice(0, at).find(({ cells }) => cells.some((cell) => /^test case (start|end)$/i.test(cell)));
    if (stray) throw InputError.at({ file, row: stray.number }, `This row is above the header, row ${header.number}.`);
    return { file, format, title: rows.slice(0, at), header, rows: rows.slice(at + 1), damaged, warnings };
  }
}
