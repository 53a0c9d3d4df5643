// A matrix while it is edited. None of this brings in the compiler or the file formats, so a page can import it.
export { columnLetters } from "../../files/grid.ts";
export { MAX_CELL_LENGTH, MAX_COLUMNS, MAX_ROWS } from "../../files/limits.ts";
export { SHEET_FORMATS, type SheetFormat } from "../../files/sheet.ts";
export * from "./delimited.ts";
export * from "./draft.ts";
export * from "./edits.ts";
export * from "./layout.ts";
export * from "./search.ts";
