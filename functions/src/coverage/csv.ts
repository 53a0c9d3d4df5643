import type { Coverage } from "@tarpon/shared/contracts";
import {
  COVERAGE_COLUMNS,
  coverageRows,
  LATENCY_COLUMNS,
  latencyRows,
  type TableRow,
  type Wanted,
} from "@tarpon/shared/coverage/view";
import { csvHeader, csvRow } from "../files/csv-rows.ts";

const PIECE_LENGTH = 64 * 1024;

function* inPieces(columns: string[], rows: Iterable<TableRow>): Generator<string> {
  let piece = csvHeader(columns);
  for (const row of rows) {
    piece += csvRow(row);
    if (piece.length < PIECE_LENGTH) continue;
    yield piece;
    piece = "";
  }
  yield piece;
}

export const coverageCsv = (coverage: Pick<Coverage, "dictionaries">, wanted: Wanted) =>
  inPieces(COVERAGE_COLUMNS, coverageRows(coverage, wanted));

export const latencyCsv = (coverage: Pick<Coverage, "latency">) => inPieces(LATENCY_COLUMNS, latencyRows(coverage));
