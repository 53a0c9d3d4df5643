import type { ComparedCase, ComparisonQuery, RunBrief } from "@tarpon/shared/contracts";
import { csvRow } from "../../files/csv-rows.ts";
import type { Tenant } from "../../platform/platform.ts";
import { prepareComparison } from "../comparison.ts";
import { reading } from "../filter.ts";
import { type Columns, caseCell, csvOf, type TimeCell } from "./cells.ts";
import { columnsOfPart, resultColumns } from "./columns.ts";
import { itemsOf } from "./walks.ts";

const either = ({ left, right }: ComparedCase) => right ?? left;

/** It ends with a row for each broken run, since the cases that such a run did not reach may show an older pass. */
export async function comparisonCsv(
  tenant: Tenant,
  choice: Omit<ComparisonQuery, "limit" | "cursor">,
  time: TimeCell,
): Promise<AsyncIterable<string>> {
  const { left, right, ranking } = await reading(tenant, (tx) => prepareComparison(tx, choice));
  const columns: Columns<ComparedCase> = {
    Matrix: (pair) => either(pair)?.run.matrix,
    ...columnsOfPart("", either, { "Test Case": caseCell, Description: ({ description }) => description }),
    Difference: ({ difference }) => difference,
    ...columnsOfPart("Left ", (pair: ComparedCase) => pair.left, resultColumns(time)),
    ...columnsOfPart("Right ", (pair: ComparedCase) => pair.right, resultColumns(time)),
  };
  const rowOfBroken = (side: string, { matrix, number, outcome }: RunBrief) => {
    const cells = {
      Matrix: matrix,
      Difference: "brokenRun",
      [`${side} Run`]: number,
      [`${side} Run Outcome`]: outcome,
    };
    return csvRow(Object.keys(columns).map((heading) => cells[heading] ?? ""));
  };
  async function* text() {
    yield* csvOf(columns, itemsOf(tenant, ranking));
    for (const run of left.broken) yield rowOfBroken("Left", run);
    for (const run of right.broken) yield rowOfBroken("Right", run);
  }
  return text();
}
