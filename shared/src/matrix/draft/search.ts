import { asCell, type CellAddress, type Draft, textOf, withoutEmptyEnd } from "./draft.ts";

export interface Search {
  text: string;
  matchCase: boolean;
  wholeCell: boolean;
}

/** The text is never a pattern: a matrix is full of `$`, `{` and `*`. */
function patternOf({ text, matchCase, wholeCell }: Search): RegExp {
  const literal = text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return new RegExp(wholeCell ? `^${literal}$` : literal, matchCase ? "g" : "gi");
}

/** Row by row. */
export function findCells(draft: Draft, search: Search): CellAddress[] {
  const found: CellAddress[] = [];
  if (!search.text) return found;
  const pattern = patternOf(search);
  draft.forEach((cells, row) => {
    cells.forEach((cell, column) => {
      if (cell && textOf(cell).search(pattern) >= 0) found.push({ row, column });
    });
  });
  return found;
}

/** A flagged cell stays flagged: changing part of it does not bring back what it lost. */
export function replaceIn(draft: Draft, places: readonly CellAddress[], search: Search, replacement: string): Draft {
  if (!places.length) return draft;
  const pattern = patternOf(search);
  const rows = [...draft];
  for (const { row, column } of places) {
    const cells = [...(rows[row] ?? [])];
    const cell = cells[column];
    const text = asCell(textOf(cell).replace(pattern, () => replacement));
    const isWhole = textOf(cell).length === search.text.length;
    cells[column] = typeof cell === "object" && !isWhole && text ? { ...cell, text } : text;
    rows[row] = withoutEmptyEnd(cells);
  }
  return rows;
}
