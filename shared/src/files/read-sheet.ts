import { InputError } from "../problems/index.ts";
import { isOfficeDocument } from "./compound-file.ts";
import { findHeaderDelimiter, readCsv } from "./csv.ts";
import { isActionHeader } from "./grid.ts";
import { extensionOf, type InputFile } from "./input-file.ts";
import { checkSize } from "./limits.ts";
import { treeToSheet } from "./matrix-tree.ts";
import { hasYamlName, readTree, startsLikeJson } from "./read-tree.ts";
import type { Sheet } from "./sheet.ts";
import { decodeText } from "./text.ts";
import { readXls } from "./xls.ts";
import { readXlsx } from "./xlsx.ts";
import { isZip } from "./zip.ts";

export interface SheetOptions {
  /** For a text file with no byte-order mark. Unset, it is UTF-8 if it can be, or else Windows-1252. */
  encoding?: string;
  /** Tells the header from a title above it. Unset, it looks for `#action`. */
  isHeaderCell?: (text: string) => boolean;
}

function isJsonOrYaml(file: string, text: string): boolean {
  const firstLine = /^ *[^#\s].*/m.exec(text.slice(0, 10_000))?.[0] ?? "";
  return (
    startsLikeJson(text) ||
    /^ *(?:-(?: |$)|---|%YAML)/.test(firstLine) ||
    hasYamlName(file) ||
    extensionOf(file) === "json"
  );
}

/** Reads a matrix in any format, told by its content rather than its name. Throws InputError. */
export function readSheet(file: InputFile, { encoding, isHeaderCell = isActionHeader }: SheetOptions = {}): Sheet {
  checkSize(file);
  if (isZip(file.bytes)) return readXlsx(file).toSheet("xlsx", isHeaderCell);
  if (isOfficeDocument(file.bytes)) return readXls(file).toSheet("xls", isHeaderCell);
  const decoded = decodeText(file, encoding);
  const delimiter = findHeaderDelimiter(decoded.text, isHeaderCell);
  if (!delimiter && isJsonOrYaml(file.name, decoded.text)) return treeToSheet(readTree(file.name, decoded));
  if (!delimiter && /^\s*<[?!a-z]/i.test(decoded.text)) {
    throw InputError.at({ file: file.name }, "The file is XML or a web page. Save the matrix as XLSX or CSV.");
  }
  return readCsv(file.name, decoded, delimiter).toSheet("csv", isHeaderCell);
}
