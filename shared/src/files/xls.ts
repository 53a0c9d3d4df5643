import { type CellObject, read, utils, type WorkBook } from "@e965/xlsx";
import { InputError, messageOf } from "../problems/index.ts";
import { Grid } from "./grid.ts";
import { type InputFile, startsWithBytes } from "./input-file.ts";
import { type CellValue, WorkbookCells } from "./workbook-cells.ts";

export const isOfficeDocument = (bytes: Uint8Array) => startsWithBytes(bytes, [0xd0, 0xcf, 0x11, 0xe0]);

function open({ name: file, bytes }: InputFile): WorkBook {
  try {
    // A copy, since the library hangs its own methods on the array.
    return read(new Uint8Array(bytes), { type: "array", dense: true, cellNF: true, cellStyles: false });
  } catch (error) {
    const message = /password|encrypt/i.test(messageOf(error))
      ? "The workbook is protected by a password: save a copy without one."
      : "The file is not an XLS workbook, or is damaged.";
    throw InputError.at({ file }, message);
  }
}

function contentOf({ t, v, w, z }: CellObject): CellValue {
  if (t === "e") return { kind: "error", text: w ?? "#VALUE!" };
  if (t === "b") return { kind: "text", text: v ? "TRUE" : "FALSE" };
  return typeof v === "number" ? { kind: "number", value: v, format: z ?? 0 } : { kind: "text", text: String(v ?? "") };
}

/** The first sheet of an Excel 97-2003 workbook. The format itself stops at 65,536 rows of 256 columns. */
export function readXls(file: InputFile): Grid {
  const book = open(file);
  const grid = new Grid(file.name);
  const display = new WorkbookCells(grid, book.Workbook?.WBProps?.date1904 ?? false);
  const sheet = book.Sheets[book.SheetNames[0] ?? ""] ?? utils.sheet_new();
  const rows: (CellObject | undefined)[][] = sheet["!data"] ?? [];
  rows.forEach((cells, at) => {
    const texts = Array.from(cells, (cell, index) =>
      cell ? display.textOf(at + 1, index, contentOf(cell), cell.f) : "",
    );
    grid.add(at + 1, texts);
  });
  return grid;
}
