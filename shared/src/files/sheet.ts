import type { Problem } from "../problems/index.ts";

export const SHEET_FORMATS = ["csv", "xlsx", "xls", "json", "yaml"] as const;
export type SheetFormat = (typeof SHEET_FORMATS)[number];

export interface SheetRow {
  /** The number that a spreadsheet shows; the text line in JSON and YAML. */
  number: number;
  /** Trimmed text by column; may be shorter or longer than the header. */
  cells: string[];
}

/** A cell that a spreadsheet has spoilt. It is an error only if the matrix goes on to use the cell. */
export interface DamagedCell {
  row: number;
  /** Index into `cells`. */
  index: number;
  message: string;
}

/** A matrix as a grid of text, whichever format it came in. */
export interface Sheet {
  file: string;
  format?: SheetFormat;
  /** The rows above the header. */
  title?: SheetRow[];
  header: SheetRow;
  /** The rows below the header that hold anything. */
  rows: SheetRow[];
  damaged: DamagedCell[];
  warnings: Problem[];
}
