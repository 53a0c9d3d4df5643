import { diffArrays } from "diff";
import { type Draft, Layout, textOf } from "../index.ts";

export interface FollowedRow {
  row: number;
  /** `gone`: it was removed, and `row` is only where it stood. */
  fate: "same" | "changed" | "gone";
}

/** Past this many changed rows, a comparison takes too long to wait for. */
const MOST_CHANGED_ROWS = 3000;

/** By name, so that a column added or moved changes no row. */
function namedCells(draft: Draft): string[][] {
  const layout = new Layout(draft);
  return draft.map((cells, row) => {
    const { names } = layout.headerAt(row);
    return cells.flatMap((cell, column) => (cell ? [JSON.stringify([names[column], textOf(cell)])] : [])).sort();
  });
}

/** Of the rows from `first` up to `end`, the one that shares the most cells; of equals, the nearest to `likely`. */
function mostAlike(wanted: string[], rows: string[][], first: number, end: number, likely: number): FollowedRow {
  const cells = new Set(wanted);
  let best: FollowedRow = { row: Math.max(0, Math.min(likely, end, rows.length - 1)), fate: "gone" };
  let bestShared = Math.max(1, wanted.length / 2);
  for (let row = first; row < end; row++) {
    const shared = rows[row]?.filter((cell) => cells.has(cell)).length ?? 0;
    const isNearer = best.fate === "gone" || Math.abs(row - likely) < Math.abs(best.row - likely);
    if (shared < bestShared || (shared === bestShared && !isNearer)) continue;
    bestShared = shared;
    best = { row, fate: shared === wanted.length && shared === rows[row]?.length ? "same" : "changed" };
  }
  return best;
}

/** Where a row of one version of a matrix stands in another. */
export function followRow(earlier: Draft, row: number, later: Draft): FollowedRow {
  const [before, after] = [namedCells(earlier), namedCells(later)];
  const wanted = before[row] ?? [];
  const changes = diffArrays(before.map(String), after.map(String), { maxEditLength: MOST_CHANGED_ROWS });
  if (!changes) return mostAlike(wanted, after, 0, after.length, row);
  let [from, to] = [0, 0];
  for (const [position, { added, removed, count }] of changes.entries()) {
    if (!added && row < from + count) {
      const likely = to + row - from;
      if (!removed) return { row: likely, fate: "same" };
      const next = changes[position + 1];
      const inPlace = mostAlike(wanted, after, to, to + (next?.added ? next.count : 0), likely);
      if (inPlace.fate !== "gone") return inPlace;
      // It may have moved. Only a row that had no twin can be told from the others.
      const key = String(wanted);
      const isUnique = before.filter((cells) => String(cells) === key).length === 1;
      const moved = isUnique ? after.findIndex((cells) => String(cells) === key) : -1;
      return moved < 0 ? inPlace : { row: moved, fate: "same" };
    }
    if (!added) from += count;
    if (!removed) to += count;
  }
  return { row: Math.max(0, after.length - 1), fate: "gone" };
}
