import { type CellObject, utils, write } from "@e965/xlsx";
import { InputError } from "../problems/index.ts";
import { columnLetters } from "./grid.ts";
import { withCommas } from "./limits.ts";

const CAPACITY = {
  xlsx: { rows: 1_048_576, columns: 16_384, characters: 32_767 },
  // SheetJS never returns from a text that is longer than one record of 8,224 bytes.
  xls: { rows: 65_536, columns: 256, characters: 4000 },
};
const BLANK: CellObject = { t: "z" };
const [NARROWEST, WIDEST] = [8, 40];

/** Every cell is text under the Text format, so a spreadsheet neither rounds it nor runs it, even once edited. */
export function writeWorkbook(file: string, rows: readonly (readonly string[])[], format: "xlsx" | "xls"): Uint8Array {
  const refuse = (place: object, limit: number, what: string) =>
    InputError.at({ file, ...place }, `${format.toUpperCase()} cannot hold more than ${withCommas(limit)} ${what}.`);
  const capacity = CAPACITY[format];
  if (rows.length > capacity.rows) throw refuse({}, capacity.rows, "rows");

  const widths: number[] = [];
  const data = rows.map((cells, at) => {
    if (cells.length > capacity.columns) throw refuse({ row: at + 1 }, capacity.columns, "columns");
    return cells.map((text, index): CellObject => {
      widths[index] = Math.min(WIDEST, Math.max(widths[index] ?? NARROWEST, text.length + 2));
      // XLSX reads _x0041_ as the letter A unless the underscore is itself escaped.
      const stored = format === "xlsx" ? text.replace(/_(?=x[\da-f]{4}_)/gi, "_x005F_") : text;
      if (stored.length > capacity.characters) {
        throw refuse({ row: at + 1, column: columnLetters(index) }, capacity.characters, "characters in a cell");
      }
      return text ? { t: "s", v: stored, z: "@" } : BLANK;
    });
  });

  const range = { s: { r: 0, c: 0 }, e: { r: Math.max(0, rows.length - 1), c: Math.max(0, widths.length - 1) } };
  const sheet = { "!data": data, "!ref": utils.encode_range(range), "!cols": widths.map((wch) => ({ wch })) };
  const options = {
    type: "array",
    bookType: format === "xls" ? "biff8" : "xlsx",
    bookSST: true,
    compression: true,
  } as const;
  return new Uint8Array(write(utils.book_new(sheet, "Matrix"), options));
}
