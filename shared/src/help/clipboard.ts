import { formatClipboard } from "../matrix/draft/delimited.ts";
import { asCell } from "../matrix/draft/draft.ts";

/** Rows as the matrix editor copies them, so that they paste there and into a spreadsheet alike. */
export const clipboardTextOf = (rows: readonly (readonly string[])[]) =>
  formatClipboard(rows.map((cells) => cells.map(asCell)));
