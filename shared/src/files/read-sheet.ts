import { readCsv } from "./csv.ts";
import { isActionHeader } from "./grid.ts";
import type { InputFile } from "./input-file.ts";
import type { Sheet } from "./sheet.ts";
import { decodeText } from "./text.ts";

export interface SheetOptions {
  /** For a text file with no byte-order mark. Unset, it is UTF-8 if it can be, or else Windows-1252. */
  encoding?: string;
  /** Tells the header from a title above it. Unset, it looks for `#action`. */
  isHeaderCell?: (text: string) => boolean;
}

export function readSheet(file: InputFile, { encoding, isHeaderCell = isActionHeader }: SheetOptions = {}): Sheet {
  return readCsv(file.name, decodeText(file, encoding), isHeaderCell).toSheet(isHeaderCell);
}
