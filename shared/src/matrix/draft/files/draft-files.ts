import { columnLetters, Grid } from "../../../files/grid.ts";
import {
  type InputFile,
  MAX_ROWS,
  readSheet,
  type Sheet,
  type SheetFormat,
  withCommas,
  writeSheet,
} from "../../../files/index.ts";
import { InputError, type Problem } from "../../../problems/index.ts";
import { spreadsheetError } from "../../cells/damage.ts";
import { type Draft, type DraftCell, type DraftRow, EMPTY_ROW, Layout, textOf } from "../index.ts";

export interface OpenedDraft {
  draft: Draft;
  format: SheetFormat;
  /** For JSON and YAML, where problems and reports give a line: that of each row. */
  lines?: number[];
  /** Those about the file as a whole. The rest are on their cells. */
  warnings: Problem[];
}

const isTree = (format?: SheetFormat) => format === "json" || format === "yaml";

function columnIndex(letters: unknown): number | undefined {
  if (typeof letters !== "string" || !/^[A-Z]{1,3}$/.test(letters)) return undefined;
  return [...letters].reduce((index, letter) => index * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

/** Throws InputError for a file that cannot be read. */
export function openDraft(file: InputFile, encoding?: string): OpenedDraft {
  const sheet = readSheet(file, { encoding });
  const { format = "csv" } = sheet;
  const source = [...(sheet.title ?? []), sheet.header, ...sheet.rows];
  const lines = isTree(format) ? source.map(({ number }) => number) : undefined;
  const height = lines?.length ?? source.at(-1)?.number ?? 0;
  if (height > MAX_ROWS) {
    throw InputError.at(
      { file: file.name, row: height },
      `The editor holds ${withCommas(MAX_ROWS)} rows, empty ones included.`,
    );
  }
  const draft: DraftRow[] = Array(height).fill(EMPTY_ROW);
  const rowsByNumber = new Map<number, number[]>();
  source.forEach(({ number, cells }, position) => {
    const row = lines ? position : number - 1;
    draft[row] = cells;
    // A block's closing row shares the line of the row before it.
    if (lines && sheet.damaged.length && cells.length > 1)
      rowsByNumber.set(number, [...(rowsByNumber.get(number) ?? []), row]);
  });

  function flag(number: number, column: number, severity: Problem["severity"], message: string): void {
    for (const row of rowsByNumber.get(number) ?? [number - 1]) {
      const cells: DraftCell[] = [...(draft[row] ?? [])];
      while (cells.length < column) cells.push("");
      cells[column] = { text: textOf(cells[column]), severity, message };
      draft[row] = cells;
    }
  }
  const warnings = sheet.warnings.filter(({ row, column, message }) => {
    const index = columnIndex(column);
    if (lines || !row || index === undefined) return true;
    flag(row, index, "warning", message);
    return false;
  });
  for (const { row, index, message } of sheet.damaged) flag(row, index, "error", message);
  return { draft: Array.from(draft, (cells) => cells ?? EMPTY_ROW), format, lines, warnings };
}

/** The sheet that a file of these cells would give. Throws InputError where reading that file would. */
export function sheetOfDraft(draft: Draft, file: string, format: SheetFormat): Sheet {
  const grid = new Grid(file);
  draft.forEach((cells, index) => {
    const row = index + 1;
    const texts = cells.map((cell, column) => {
      if (typeof cell === "string") return cell;
      const { text, severity, message } = cell;
      if (severity === "error") grid.markDamaged({ row, index: column, message });
      else grid.warnings.push({ severity, file, row, column: columnLetters(column), message });
      return text;
    });
    grid.add(row, texts);
  });
  return grid.toSheet(format);
}

/** The flagged cells that would look sound once written. An error such as #REF! shows in its text, in any format. */
export function hiddenDamage(layout: Layout): Problem[] {
  const problems: Problem[] = [];
  layout.draft.forEach((cells, row) => {
    cells.forEach((cell, column) => {
      if (typeof cell === "string" || cell.severity !== "error" || spreadsheetError(cell.text)) return;
      const name = layout.headerAt(row).names[column] || columnLetters(column);
      if (row < layout.headers[0].row || name.startsWith("~")) return;
      problems.push({ severity: "error", row: row + 1, column: name, message: cell.message });
    });
  });
  return problems;
}

export interface WrittenDraft {
  bytes: Uint8Array;
  /** What the format had no place for. */
  losses: Problem[];
}

/** JSON and YAML keep a cell only under a name, and a row only within a block. */
function cellsWithNoPlace(layout: Layout): Problem[] {
  return layout.draft.flatMap((cells, row): Problem[] => {
    const { names, row: headerRow } = layout.headerAt(row);
    const column =
      row === headerRow ? -1 : cells.findIndex((cell, index) => cell && (row < headerRow || !names[index]));
    const message = `"${textOf(cells[column]).slice(0, 80)}" stands under no header, so it is left out.`;
    return column < 0 ? [] : [{ severity: "warning", row: row + 1, column: columnLetters(column), message }];
  });
}

function checkReadsBack(draft: Draft, file: InputFile): void {
  const read = openDraft(file).draft;
  draft.forEach((cells, row) => {
    const column = cells.findIndex((cell, index) => textOf(cell) !== textOf(read[row]?.[index]));
    if (column < 0) return;
    const place = { file: file.name, row: row + 1, column: columnLetters(column) };
    throw InputError.at(place, "This cell would not come back from the file as it is. Choose another format.");
  });
}

/** Throws InputError rather than write a file that reads differently, or that hides damage. */
export function writeDraft(draft: Draft, file: string, format: SheetFormat): WrittenDraft {
  const layout = new Layout(draft);
  const damage = hiddenDamage(layout);
  if (damage.length) throw new InputError(damage.slice(0, 1000));
  const sheet = { ...sheetOfDraft(draft, file, "csv"), damaged: [] };
  if (isTree(format)) {
    const { bytes, warnings } = writeSheet(sheet, format);
    return { bytes, losses: [...warnings, ...cellsWithNoPlace(layout)] };
  }
  // Empty rows are given too, since a long gap would otherwise be shortened.
  const rows = draft.map((cells, index) => ({ number: index + 1, cells: cells.map(textOf) }));
  const at = sheet.header.number;
  const { bytes } = writeSheet({ ...sheet, title: rows.slice(0, at - 1), rows: rows.slice(at) }, format);
  checkReadsBack(draft, { name: file, bytes });
  return { bytes, losses: [] };
}

/** Whether the file holds nothing but its cells: no formula, formatting, other sheet or comment for a save to drop. */
export function holdsOnlyCells(file: InputFile): boolean {
  try {
    const { draft, format, warnings } = openDraft(file);
    if (format === "csv") return !warnings.length;
    const { bytes } = writeDraft(draft, file.name, format);
    return bytes.length === file.bytes.length && bytes.every((byte, index) => byte === file.bytes[index]);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}
