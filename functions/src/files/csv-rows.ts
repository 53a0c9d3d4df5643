import Papa from "papaparse";

export type Cell = string | number | boolean;

/** A spreadsheet runs a cell that starts so, even after spaces, and some take the full-width signs too. */
const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/;

/** Every cell is quoted, or a spreadsheet that splits at semicolons would find a formula inside one. */
export const csvRow = (cells: readonly Cell[]) =>
  `${Papa.unparse([cells], { quotes: true, escapeFormulae: FORMULA })}\r\n`;

/** The mark makes Excel read UTF-8. */
export const csvHeader = (names: readonly string[]) => `\uFEFF${csvRow(names)}`;
