import Papa from "papaparse";
import { InputError } from "../problems/index.ts";
import { unpadQuotes, withinLimits } from "./csv-scan.ts";
import { columnLetters, Grid, trimCell } from "./grid.ts";
import type { DecodedText } from "./text.ts";

const DELIMITERS = [",", ";", "\t", "|"];
const SAMPLE_LENGTH = 200_000;
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t ]*(?:\n|$)/i;
/** What a spreadsheet shows as the text between the quotes, and never computes. */
const TEXT_FORMULA = /^="([^"]*)"$/;
/** Excel's limit for a string in a formula. */
const LONGEST_FORMULA_STRING = 255;
/** A shorter text cannot take much memory, whatever is in it. */
const LONGEST_UNSCANNED = 2_000_000;

/** The delimiter under which an early row has the header's cell. */
export function findHeaderDelimiter(text: string, isHeaderCell: (text: string) => boolean): string | undefined {
  const sample = text.slice(0, SAMPLE_LENGTH);
  const unpadded = (cell: string) => trimCell(cell.replaceAll('"', ""));
  for (const line of sample.split("\n", 200)) {
    const splits = DELIMITERS.map((delimiter) => ({ delimiter, cells: line.split(delimiter) }));
    const fitting = splits.filter(({ cells }) => cells.some((cell) => isHeaderCell(unpadded(cell))));
    const [widest] = fitting.sort((a, b) => b.cells.length - a.cells.length);
    if (widest) return widest.delimiter;
  }
  return undefined;
}

const cleanCell = (cell: string) => trimCell(cell[0] === "=" ? (TEXT_FORMULA.exec(cell)?.[1] ?? cell) : cell);

const QUOTE_FAULTS: Partial<Record<Papa.ParseError["code"], string>> = {
  MissingQuotes: "A cell opens a quote that is never closed.",
  InvalidQuotes: "A quoted cell has text after its closing quote.",
};

/** With no `sep=` line and no `known` delimiter it takes the first to occur, as Sailfish does. */
export function readCsv(file: string, decoded: DecodedText, known?: string): Grid {
  const grid = new Grid(file, decoded.warnings);
  // A spreadsheet does not show this line, so it is not counted either.
  const declared = SEPARATOR_LINE.exec(decoded.text);
  let text = decoded.text.slice(declared?.[0].length ?? 0);
  const delimiter = declared?.[1] ?? known ?? /[,;\t]/.exec(text)?.[0] ?? ",";
  text = unpadQuotes(text, delimiter);
  if (text.length > LONGEST_UNSCANNED) text = withinLimits(text, delimiter, grid);

  let [number, rowStart] = [0, 0];
  Papa.parse<string[]>(text, {
    delimiter,
    newline: "\n",
    // The fast mode splits the whole text into lines at once.
    fastMode: false,
    step({ data: cells, errors: [fault], meta }) {
      number++;
      if (fault) {
        const before = text.slice(rowStart, Math.max(rowStart, (fault.index ?? 0) - 1));
        const column = columnLetters((Papa.parse<string[]>(before, { delimiter }).data[0]?.length ?? 1) - 1);
        const advice = 'Inside a quoted cell, write each quote twice ("").';
        throw InputError.at({ file, row: number, column }, `${QUOTE_FAULTS[fault.code] ?? fault.message} ${advice}`);
      }
      for (let index = 0; index < cells.length; index++) {
        const cell = cells[index];
        if (cell) cells[index] = cleanCell(cell);
      }
      grid.add(number, cells);
      rowStart = meta.cursor;
    },
  });
  if (decoded.isGarbled) grid.markUnreadable();
  return grid;
}

const RUNS_AS_FORMULA = /^[=+\-@＝＋－＠]/;
const KEPT_AS_TYPED = /^-?(?:0|[1-9]\d{0,10})$|^-?(?=[\d.]{3,11}$)(?:0|[1-9]\d*)\.\d*[1-9]$/;
/** Numbers, dates, times and booleans, which a spreadsheet would rewrite in its own way. */
const REWRITTEN =
  /^[\d.($€£+-][\d\s.,:/eE+%)-]*(?: ?[ap]m)?$|^\d{4}-\d\d-\d\dT[\d:.]+Z?$|^(?:true|false)$|^\d{1,4}[ -]?[a-z]{3}[ -]?\d{0,4}$|^[a-z]{3}[ -]?\d{2}$/i;

/** The cell in a form that a spreadsheet neither runs nor rewrites, and that `readCsv` undoes. */
export function guardCell(text: string): string {
  if (KEPT_AS_TYPED.test(text)) return text;
  const isRewritten = REWRITTEN.test(text);
  if (isRewritten && text.length <= LONGEST_FORMULA_STRING) return `="${text}"`;
  // After a tab a formula is plain text, but a number is still a number.
  return isRewritten || RUNS_AS_FORMULA.test(text) ? `\t${text}` : text;
}

/** UTF-8 with a byte-order mark, without which Excel assumes a code page. */
export function writeCsv(rows: readonly (readonly string[])[]): Uint8Array {
  const guarded = rows.map((cells) => cells.map(guardCell));
  // Where the list separator is a semicolon or a tab, an unquoted one would start a new cell.
  const text = Papa.unparse(guarded, { newline: "\r\n", quotes: (cell: string) => /[;\t]/.test(cell) });
  return new TextEncoder().encode(`\ufeff${text}\r\n`);
}
