import { InputError, type Problem } from "../problems/index.ts";
import { writeCsv } from "./csv.ts";
import { extensionOf } from "./input-file.ts";
import { formatJson } from "./json.ts";
import { sheetToTree } from "./matrix-tree.ts";
import { SHEET_FORMATS, type Sheet, type SheetFormat } from "./sheet.ts";
import { writeWorkbook } from "./write-workbook.ts";
import { formatYaml } from "./yaml.ts";

export interface WrittenSheet {
  bytes: Uint8Array;
  /** What the format had no place for. */
  warnings: Problem[];
}

/** Gaps between rows are kept up to this size, so that problems name the same rows in both files. */
const LONGEST_KEPT_GAP = 100;

export function sheetFormatOf(fileName: string): SheetFormat | undefined {
  const extension = extensionOf(fileName).replace(/^yml$/, "yaml");
  return SHEET_FORMATS.find((format) => format === extension);
}

function layOut({ title = [], header, rows, format }: Sheet): string[][] {
  const hasRowNumbers = format !== "json" && format !== "yaml";
  const lines: string[][] = [];
  let previous = 0;
  for (const { number, cells } of [...title, header, ...rows]) {
    const gap = hasRowNumbers ? Math.min(number - previous - 1, LONGEST_KEPT_GAP) : 0;
    for (let blank = 0; blank < gap; blank++) lines.push([]);
    lines.push(cells);
    previous = number;
  }
  return lines;
}

/** In another format a damaged cell would look sound, and nothing could warn of it again. */
function refuseDamage({ file, header, damaged }: Sheet): void {
  const problems = damaged
    .map(({ row, index, message }): Problem => ({ severity: "error", file, row, column: header.cells[index], message }))
    .filter(({ column }) => !String(column).startsWith("~"));
  if (problems.length) throw new InputError(problems.slice(0, 1000));
}

/** JSON and YAML can escape these; every grid is read with line feeds only, and a zero byte ends its being text. */
function refuseControls({ file, header, rows }: Sheet, format: SheetFormat): void {
  for (const { number, cells } of rows) {
    const index = cells.findIndex((text) => text.includes("\r") || (format === "csv" && text.includes("\0")));
    if (index < 0) continue;
    const message = `${format.toUpperCase()} cannot hold the control character in ${JSON.stringify(cells[index]?.slice(0, 80))}.`;
    throw InputError.at({ file, row: number, column: header.cells[index] }, message);
  }
}

/** The matrix in any format, such that `readSheet` gives it back. Throws InputError where that cannot be. */
export function writeSheet(sheet: Sheet, format: SheetFormat): WrittenSheet {
  refuseDamage(sheet);
  const warnings: Problem[] = [];
  if (format !== "json" && format !== "yaml") refuseControls(sheet, format);
  if (format === "csv") return { bytes: writeCsv(layOut(sheet)), warnings };
  if (format === "xlsx" || format === "xls")
    return { bytes: writeWorkbook(sheet.file, layOut(sheet), format), warnings };
  const tree = sheetToTree(sheet, warnings);
  return { bytes: new TextEncoder().encode(format === "json" ? formatJson(tree) : formatYaml(tree)), warnings };
}
