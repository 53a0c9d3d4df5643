import { InputError } from "../problems/index.ts";
import type { InputFile } from "./input-file.ts";

const MEGABYTE = 1024 * 1024;

export const MAX_FILE_BYTES = 50 * MEGABYTE;
/** Everything in a zip or a workbook together. */
export const MAX_UNPACKED_BYTES = 200 * MEGABYTE;
export const MAX_ZIP_ENTRIES = 10_000;
/** Rows of a matrix that hold anything. */
export const MAX_ROWS = 250_000;
/** Rows of a CSV file, empty ones included: twice what a spreadsheet can save. */
export const MAX_LINES = 2_100_000;
/** As many as a spreadsheet has. */
export const MAX_COLUMNS = 16_384;
/** Cells of a matrix, each row counted up to its last filled one. */
export const MAX_CELLS = 20_000_000;
export const MAX_FILLED_CELLS = 5_000_000;
export const MAX_CELL_LENGTH = 1_000_000;
/** A workbook stores a repeated text once, so its size does not bound this. */
export const MAX_CHARACTERS = 100_000_000;
/** Values of a JSON or YAML file with its aliases expanded, or different texts of a workbook. */
export const MAX_NODES = 2_000_000;
export const MAX_NESTING = 200;

export const inMegabytes = (bytes: number) => `${Math.ceil(bytes / MEGABYTE)} MB`;
export const withCommas = (count: number) => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

export function checkFileSize(file: string, bytes: number): void {
  if (bytes <= MAX_FILE_BYTES) return;
  throw InputError.at({ file }, `The file is ${inMegabytes(bytes)}; the limit is ${inMegabytes(MAX_FILE_BYTES)}.`);
}

export const checkSize = ({ name, bytes }: InputFile) => checkFileSize(name, bytes.length);
