import { MAX_CELLS, MAX_COLUMNS, MAX_FILLED_CELLS, MAX_ROWS, type Sheet, withCommas } from "../../files/index.ts";
import { InputError } from "../../problems/index.ts";
import type { Row } from "./fill-row.ts";

/** In the order that a tester reads them. Other fields follow as they first appear. */
const LEADING_COLUMNS = `#id #description #action #reference #service_name #message_type #timeout
  ClOrdID OrigClOrdID OrderID ExecID Symbol Side OrdType OrderQty Price ExecType OrdStatus LastQty LastShares LastPx
  CumQty LeavesQty AvgPx`.split(/\s+/);

/** What is the same on most rows goes out of the way. */
const rankOf = (column: string) => {
  const leading = LEADING_COLUMNS.indexOf(column);
  return leading >= 0 ? leading : LEADING_COLUMNS.length + "#~".indexOf(column.charAt(0)) + 1;
};

function checkSize(rows: readonly Row[], columns: number): void {
  const filled = rows.reduce((sum, { size }) => sum + size, 0);
  const sizes = [
    [rows.length, MAX_ROWS, "rows"],
    [columns, MAX_COLUMNS, "columns"],
    [rows.length * columns, MAX_CELLS, "cells"],
    [filled, MAX_FILLED_CELLS, "filled cells"],
  ] as const;
  for (const [size, limit, what] of sizes) {
    if (size <= limit) continue;
    throw InputError.at(
      {},
      `The matrix would have ${withCommas(size)} ${what}; the limit is ${withCommas(limit)}. Record less at a time.`,
    );
  }
}

/** The cases as a grid, with an empty row between them. */
export function sheetOf(file: string, cases: readonly Row[][]): Sheet {
  const all = cases.flat();
  const used = new Set<string>();
  for (const row of all) for (const column of row.keys()) used.add(column);
  checkSize(all, used.size);
  const columns = [...used].sort((one, other) => rankOf(one) - rankOf(other));
  let number = 0;
  const rows = cases.flatMap((caseRows) => {
    number++;
    return caseRows.map((row) => ({ number: ++number, cells: columns.map((column) => row.get(column) ?? "") }));
  });
  return { file, header: { number: 1, cells: columns }, rows, damaged: [], warnings: [] };
}
