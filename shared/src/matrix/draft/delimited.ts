import {
  applySplice,
  asCell,
  type Draft,
  type DraftCell,
  type DraftRow,
  type FlaggedCell,
  spliceBetween,
  textOf,
  withoutEmptyEnd,
} from "./draft.ts";

// Rows as text, for the clipboard and the text view. Unlike a file, these are never refused: text is half typed, and
// a spreadsheet copies `"ID-" + ${x}` with its quotes bare. A quote that does not enclose a whole cell is plain text.

export interface Dialect {
  delimiter: string;
  /** Whether the quotes around a cell's body are the format's, and not the cell's own. */
  isQuoting(body: string): boolean;
}

export const COMMAS: Dialect = { delimiter: ",", isQuoting: () => true };
/** A spreadsheet adds quotes only where it must. */
export const CLIPBOARD: Dialect = { delimiter: "\t", isQuoting: (body) => /[\t\n"]/.test(body) };

export interface ScannedCell {
  text: string;
  /** Of its characters, inside any quotes. */
  from: number;
  to: number;
  isQuoted: boolean;
}

function closingQuote(text: string, open: number, { delimiter, isQuoting }: Dialect): number {
  let at = text.indexOf('"', open + 1);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  const next = text[at + 1] ?? "\n";
  return at >= 0 && (next === delimiter || next === "\n") && isQuoting(text.slice(open + 1, at)) ? at : -1;
}

/** Visits the cells of the row at `start`, and gives the offset of the next row. */
function scan(
  text: string,
  start: number,
  dialect: Dialect,
  visit: (from: number, to: number, isQuoted: boolean) => void,
): number {
  for (let at = start; ; at++) {
    const close = text[at] === '"' ? closingQuote(text, at, dialect) : -1;
    if (close >= 0) {
      visit(at + 1, close, true);
      at = close + 1;
    } else {
      const from = at;
      while (at < text.length && text[at] !== dialect.delimiter && text[at] !== "\n") at++;
      visit(from, at, false);
    }
    if (text[at] !== dialect.delimiter) return at + 1;
  }
}

const bodyOf = (text: string, from: number, to: number, isQuoted: boolean) =>
  isQuoted ? text.slice(from, to).replaceAll('""', '"') : text.slice(from, to);

/** The cells of the row that starts at an offset, as they are typed. */
export function scanRow(text: string, start: number): ScannedCell[] {
  const cells: ScannedCell[] = [];
  scan(text, start, COMMAS, (from, to, isQuoted) =>
    cells.push({ text: bodyOf(text, from, to, isQuoted), from, to, isQuoted }),
  );
  return cells;
}

/** Every row, with the offset at which it starts. Lines end with a line feed alone. */
export function parseRows(text: string, dialect: Dialect): { rows: string[][]; starts: number[] } {
  const rows: string[][] = [];
  const starts: number[] = [];
  for (let at = 0; at <= text.length; ) {
    const cells: string[] = [];
    starts.push(at);
    rows.push(cells);
    at = scan(text, at, dialect, (from, to, isQuoted) =>
      cells.push(from === to ? "" : asCell(bodyOf(text, from, to, isQuoted))),
    );
  }
  return { rows, starts };
}

export function formatRows(rows: Draft, { delimiter }: Dialect): string {
  const needsQuotes = new RegExp(`^"|[${delimiter}\n]`);
  const quoted = (text: string) => (text && needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return rows.map((cells) => cells.map((cell) => quoted(textOf(cell))).join(delimiter)).join("\n");
}

/** A spreadsheet ends what it copies with a line break. */
export const parseClipboard = (text: string) =>
  parseRows(text.replace(/\r\n?/g, "\n").replace(/\n$/, ""), CLIPBOARD).rows;

/** After a space, which a paste here drops again, a spreadsheet does not take text for a formula. */
const disarmed = (text: string) => (/^[=+\-@＝＋－＠]/.test(text) && !/^[+-][\d.]+$/.test(text) ? ` ${text}` : text);

export function formatClipboard(rows: Draft): string {
  const texts = rows.map((cells) => cells.map((cell) => disarmed(textOf(cell))));
  return `${formatRows(texts, CLIPBOARD)}\n`;
}

function hasSameText(one: DraftRow, other: DraftRow): boolean {
  const [longer, shorter] = one.length < other.length ? [other, one] : [one, other];
  return longer.every((cell, index) => textOf(cell) === textOf(shorter[index]));
}

const isFlagged = (cell: DraftCell): cell is FlaggedCell => typeof cell === "object";

/** A flagged cell may be empty, and the last of its row. */
function withFlagsOf(old: DraftRow, cells: DraftRow): DraftRow {
  const kept = Array.from({ length: Math.max(old.length, cells.length) }, (_, index) => {
    const [before = "", after = ""] = [old[index], cells[index]];
    return textOf(before) === textOf(after) && isFlagged(before) ? before : after;
  });
  return withoutEmptyEnd(kept);
}

/**
 * The draft that rows of text stand for, sharing what it can with `before`. Text has no place for a flag, so a cell
 * keeps its own while it stands unchanged, and damage in `original` is known again by its text wherever it moves.
 */
export function draftOfRows(rows: string[][], before: Draft, original: Draft = before): Draft {
  const after = rows.map(withoutEmptyEnd);
  while (after.at(-1)?.length === 0) after.pop();
  const splice = spliceBetween(before, after, hasSameText);
  const flaggedRows = original.filter((cells) => cells.some(isFlagged));
  if (!flaggedRows.length) return applySplice(before, splice);
  const damage = flaggedRows
    .flat()
    .filter(isFlagged)
    .filter(({ text, severity }) => text && severity === "error");
  const damageByText = new Map(damage.map((cell) => [cell.text, cell]));
  const keyOf = (cells: DraftRow) => JSON.stringify(withoutEmptyEnd(cells.map(textOf)));
  const rowsByText = new Map(flaggedRows.map((cells) => [keyOf(cells), cells]));
  const added = splice.added.map((cells, offset) => {
    const inPlace = splice.removed === splice.added.length ? before[splice.start + offset] : undefined;
    const known = cells.map((cell) => damageByText.get(textOf(cell)) ?? cell);
    return rowsByText.get(keyOf(cells)) ?? withFlagsOf(inPlace ?? [], known);
  });
  return applySplice(before, { ...splice, added });
}
