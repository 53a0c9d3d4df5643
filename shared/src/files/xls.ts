import { InputError } from "../problems/index.ts";
import { compactNumber, Records } from "./biff.ts";
import { readCompoundFile } from "./compound-file.ts";
import { Grid } from "./grid.ts";
import type { InputFile } from "./input-file.ts";
import { MAX_NODES } from "./limits.ts";
import { type CellValue, cellText, WorkbookCells } from "./workbook-cells.ts";

// SheetJS loops or runs out of memory on some damaged workbooks, and skips the bad records of others.

const RECORD = {
  formula: 0x0006,
  end: 0x000a,
  date1904: 0x0022,
  password: 0x002f,
  sheet: 0x0085,
  compactNumbers: 0x00bd,
  richText: 0x00d6,
  style: 0x00e0,
  strings: 0x00fc,
  sharedText: 0x00fd,
  number: 0x0203,
  text: 0x0204,
  booleanOrError: 0x0205,
  formulaText: 0x0207,
  compactNumber: 0x027e,
  format: 0x041e,
  begin: 0x0809,
};
const BIFF8 = 0x0600;
const WORKSHEET = 0x0010;
const COLUMNS = 256;
/** The first two bytes of a formula that is computed anew at every opening. */
const VOLATILE = 0x0119;
const ERRORS = new Map([
  [0x00, "#NULL!"],
  [0x07, "#DIV/0!"],
  [0x0f, "#VALUE!"],
  [0x17, "#REF!"],
  [0x1d, "#NAME?"],
  [0x24, "#NUM!"],
]);
const LOCKED = "The workbook is protected by a password: save a copy without one.";
const TOO_OLD = "The workbook is from Excel 95 or earlier: save it as XLSX or CSV.";

interface Book {
  sheets: { start: number; name: string }[];
  strings: string[];
  /** By style: its pattern, or the number of a built-in one. */
  formats: (string | number)[];
  date1904: boolean;
}

interface Cell {
  row: number;
  index: number;
  value: CellValue;
  formula?: { isVolatile: boolean };
}

const textValue = (text: string): CellValue => ({ kind: "text", text });
const booleanValue = (code: number) => textValue(code ? "TRUE" : "FALSE");
const errorValue = (code: number): CellValue => ({ kind: "error", text: ERRORS.get(code) ?? "#N/A" });

function readBook(records: Records, grid: Grid): Book {
  if (records.next() !== RECORD.begin) throw new RangeError("no opening record");
  if (records.u16() !== BIFF8) throw InputError.at({ file: grid.file }, TOO_OLD);
  const book: Book = { sheets: [], strings: [], formats: [], date1904: false };
  const patterns = new Map<number, string>();
  const formatIds: number[] = [];
  for (let type = records.next(); type !== RECORD.end; type = records.next()) {
    if (type === RECORD.password) throw InputError.at({ file: grid.file }, LOCKED);
    if (type === RECORD.date1904) book.date1904 = records.u16() === 1;
    else if (type === RECORD.format) patterns.set(records.u16(), records.text().slice(0, 255));
    else if (type === RECORD.style) formatIds.push(records.slice(4).getUint16(2, true));
    else if (type === RECORD.sheet) {
      const start = records.slice(6).getUint32(0, true);
      book.sheets.push({ start, name: records.text(records.u8()) });
    } else if (type === RECORD.strings) {
      const count = records.slice(8).getUint32(4, true);
      while (book.strings.length < count && records.hasMore) book.strings.push(cellText(records.text()));
    }
    if (book.strings.length + book.sheets.length + formatIds.length > MAX_NODES) {
      throw grid.tooMany(undefined, MAX_NODES, "different texts and styles");
    }
  }
  return { ...book, formats: formatIds.map((id) => patterns.get(id) ?? id) };
}

/** A result other than a number is marked by what would be a NaN; a text follows in a record of its own. */
function formulaResult(records: Records, result: DataView, format: string | number): CellValue {
  if (result.getUint16(6) !== 0xffff) return { kind: "number", value: result.getFloat64(0, true), format };
  const [kind, code] = [result.getUint8(0), result.getUint8(2)];
  if (kind) return kind === 1 ? booleanValue(code) : kind === 2 ? errorValue(code) : textValue("");
  // The definition of a shared or an array formula may come between.
  for (let passed = 0; records.next() !== RECORD.formulaText; passed++) {
    if (passed) throw new RangeError("a formula's text is missing");
  }
  return textValue(cellText(records.text()));
}

const CELL_RECORDS = new Set([
  RECORD.formula,
  RECORD.compactNumbers,
  RECORD.richText,
  RECORD.sharedText,
  RECORD.number,
  RECORD.text,
  RECORD.booleanOrError,
  RECORD.compactNumber,
]);

function* cellsOfRecord(type: number, records: Records, { strings, formats }: Book): Generator<Cell> {
  const [row, first] = [records.u16() + 1, records.u16()];
  if (type === RECORD.compactNumbers) {
    for (let index = first; records.remaining > 2; index++) {
      const format = formats[records.u16()] ?? 0;
      yield { row, index, value: { kind: "number", format, value: compactNumber(records.u32()) } };
    }
    return;
  }
  const format = formats[records.u16()] ?? 0;
  const cell = (value: CellValue): Cell => ({ row, index: first, value });
  if (type === RECORD.compactNumber) yield cell({ kind: "number", format, value: compactNumber(records.u32()) });
  else if (type === RECORD.number) yield cell({ kind: "number", format, value: records.slice(8).getFloat64(0, true) });
  else if (type === RECORD.booleanOrError) {
    const code = records.u8();
    yield cell(records.u8() ? errorValue(code) : booleanValue(code));
  } else if (type === RECORD.sharedText) {
    const text = strings[records.u32()];
    if (text === undefined) throw new RangeError("a text is missing");
    yield cell(textValue(text));
  } else if (type === RECORD.formula) {
    const result = records.slice(16);
    const formula = { isVolatile: records.remaining >= 2 && records.u16() === VOLATILE };
    yield { ...cell(formulaResult(records, result, format)), formula };
  } else yield cell(textValue(cellText(records.text())));
}

function readCells(records: Records, book: Book, grid: Grid): void {
  if (records.next() !== RECORD.begin) throw new RangeError("no opening record");
  if (records.slice(4).getUint16(2, true) !== WORKSHEET) return;
  const display = new WorkbookCells(grid, book.date1904);
  const rows: string[][] = [];
  // A chart on the sheet has an opening and a closing record of its own, and cells that are not the sheet's.
  for (let depth = 1; depth > 0; ) {
    const type = records.next();
    if (type === RECORD.begin) depth++;
    else if (type === RECORD.end) depth--;
    else if (depth === 1 && CELL_RECORDS.has(type)) {
      for (const { row, index, value, formula } of cellsOfRecord(type, records, book)) {
        if (index >= COLUMNS) throw new RangeError("a cell lies past the last column");
        rows[row] ??= [];
        while (rows[row].length < index) rows[row].push("");
        rows[row][index] = display.textOf(row, index, value, formula);
      }
    }
  }
  rows.forEach((cells, row) => {
    grid.add(row, cells);
  });
}

/** The first sheet of an Excel 97-2003 workbook. The format itself stops at 65,536 rows of 256 columns. */
export function readXls({ name: file, bytes }: InputFile): Grid {
  const grid = new Grid(file);
  try {
    const streams = readCompoundFile(bytes);
    if (streams.has("encryptedpackage")) throw InputError.at({ file }, LOCKED);
    const stream = streams.get("workbook")?.();
    if (!stream) {
      throw InputError.at({ file }, streams.has("book") ? TOO_OLD : "The file is an Office document, not a workbook.");
    }
    const book = readBook(new Records(stream, 0), grid);
    grid.sheetNames = book.sheets.slice(0, 2).map(({ name }) => name);
    readCells(new Records(stream, book.sheets[0]?.start ?? stream.length), book, grid);
    return grid;
  } catch (error) {
    throw error instanceof RangeError ? InputError.at({ file }, "The workbook is damaged or cut short.") : error;
  }
}
