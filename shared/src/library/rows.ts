import { findHeaderDelimiter, readCsv } from "../files/csv.ts";
import type { InputFile } from "../files/input-file.ts";
import { inMegabytes, withCommas } from "../files/limits.ts";
import type { SheetRow } from "../files/sheet.ts";
import { decodeText } from "../files/text.ts";
import { didYouMean, InputError } from "../problems/index.ts";
import { type Faults, quoted } from "./faults.ts";
import { MAX_LIBRARY_BYTES, MAX_LIBRARY_ROWS } from "./limits.ts";

const COLUMNS = [
  "item",
  "ignore",
  "name",
  "path",
  "services",
  "start_mode",
  "variable_set",
  "executor",
  "priority",
  "timeout",
  "daemon",
  "group",
  "continue_if_failed",
  "autostart",
  "ignore_ask_for_continue",
  "run_netdumper",
  "skip_optional",
  "language",
  "range",
  "static_variables",
  "tags",
  "execute_on_passed",
  "execute_on_failed",
  "execute_on_conditionally_passed",
] as const;
export type Column = (typeof COLUMNS)[number];

const ITEMS = [
  "Library Folder",
  "Reports Folder",
  "Variable Sets File",
  "Globals",
  "Executor List",
  "Executor",
  "Daemon List",
  "Daemon",
  "Service List",
  "Service",
  "Script List",
  "Script",
  "Tag List",
  "Tag",
] as const;
export type Item = (typeof ITEMS)[number];

export interface LibraryRow {
  line: number;
  item: Item;
  /** A column that the header lacks is absent; an empty cell is empty. */
  cells: Partial<Record<Column, string>>;
}

const isItemHeader = (text: string) => text.toLowerCase() === "item";
const findItem = (text: string) => ITEMS.find((item) => item.toLowerCase() === text.toLowerCase());

function readHeader({ number: line, cells }: SheetRow, faults: Faults): Map<Column, number> {
  const positions = new Map<Column, number>();
  const written = new Set(cells.map((text) => text.toLowerCase()));
  const unused = COLUMNS.filter((column) => !written.has(column));
  cells.forEach((text, position) => {
    const column = COLUMNS.find((known) => known === text.toLowerCase());
    if (!column) {
      const guess = text && didYouMean(text, unused);
      if (guess) faults.warn(line, `The column ${quoted(text)} is unknown, so it is ignored.${guess}`);
    } else if (positions.has(column)) faults.refuse(line, `The header has the column "${column}" twice.`);
    else positions.set(column, position);
  });
  return positions;
}

/** Skipping is silent in Sailfish, where a slip here leaves scripts out unnoticed. */
function warnOfSkipped(line: number, { item = "", ignore = "", path }: LibraryRow["cells"], faults: Faults): void {
  if (!item) {
    if (path && !ignore) faults.warn(line, "The row has a path but no item, so it is skipped.");
  } else if (/^(n|f|no|false)$/i.test(ignore)) {
    faults.warn(line, `The row is skipped: anything in the ignore column skips it, even ${quoted(ignore)}.`);
  }
}

/** The rows that count. Throws an `InputError` when the file is no library at all. */
export function readRows(csv: InputFile, faults: Faults): LibraryRow[] {
  const file = csv.name;
  if (csv.bytes.length > MAX_LIBRARY_BYTES) {
    const sizes = `${inMegabytes(csv.bytes.length)}; the limit is ${inMegabytes(MAX_LIBRARY_BYTES)}`;
    throw InputError.at({ file }, `The library is ${sizes}.`);
  }
  const decoded = decodeText(csv);
  const delimiter = findHeaderDelimiter(decoded.text, isItemHeader);
  const sheet = readCsv(file, decoded, delimiter).toSheet("csv", isItemHeader);
  if (!sheet.header.cells.some(isItemHeader)) {
    const message = 'The header has no "item" column, so this is not a Big Button library.';
    throw InputError.at({ file, row: sheet.header.number }, message);
  }
  if (sheet.rows.length > MAX_LIBRARY_ROWS) {
    throw InputError.at({ file }, `The library has more than ${withCommas(MAX_LIBRARY_ROWS)} rows: split it.`);
  }
  for (const { row, line, message } of sheet.warnings) faults.warn(row ?? line ?? 0, message);
  for (const { number, cells } of sheet.title ?? []) {
    if (cells.some(findItem)) faults.refuse(number, `This row is above the header, row ${sheet.header.number}.`);
  }

  const positions = [...readHeader(sheet.header, faults)];
  const rows: LibraryRow[] = [];
  let skippedList: LibraryRow | undefined;
  for (const { number: line, cells: texts } of sheet.rows) {
    const cells: LibraryRow["cells"] = Object.fromEntries(positions.map(([name, at]) => [name, texts[at] ?? ""]));
    const item = findItem(cells.item ?? "");
    if (item && texts.length > sheet.header.cells.length) {
      faults.warn(line, "The row has more cells than the header. Put quotes around a cell that holds a comma.");
    }
    if (item?.endsWith(" List")) skippedList = cells.ignore ? { line, item, cells } : undefined;
    if (!cells.item || cells.ignore) warnOfSkipped(line, cells, faults);
    else if (!item) faults.refuse(line, `There is no item ${quoted(cells.item)}.${didYouMean(cells.item, ITEMS)}`);
    else {
      if (skippedList?.item === `${item} List`) {
        faults.warn(line, `Ignoring row ${skippedList.line} does not ignore its rows: they join the list before it.`);
        skippedList = undefined;
      }
      rows.push({ line, item, cells });
    }
  }
  return rows;
}
