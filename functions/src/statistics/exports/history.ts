import type { CaseRun, HistoryColumn, HistoryRun } from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import { type Cell, csvHeader, csvRow } from "../../files/csv-rows.ts";
import {
  bugsCell,
  caseCell,
  durationCell,
  failedActionsCell,
  runStatusCell,
  type TimeCell,
  taggedActionsCell,
} from "./cells.ts";
import type { HistoryLine } from "./walks.ts";

const COUNTS = ["Passed", "CondPassed", "Failed"] as const;
const BUGS = ["Reproduced Known Bugs", "Non-reproduced Known Bugs"] as const;

type Heading = Exclude<HistoryColumn, "Known Bugs"> | (typeof COUNTS | typeof BUGS)[number];
type Cells = Partial<Record<Heading, Cell | null>>;

export const AGGREGATED_HEADINGS: Heading[] = [
  "id",
  "Name",
  "Description",
  "Status",
  "Failure Reason",
  "Failed Actions",
  "Start Time",
  "Finish Time",
  "User Name",
  "SF",
  "Environment",
  "Services Used",
  "Hash",
];

export const headingsOf = (chosen: readonly HistoryColumn[]): Heading[] =>
  [...new Set(chosen)].flatMap((column): Heading[] => {
    if (column === "Status") return [column, ...COUNTS];
    return column === "Known Bugs" ? [...BUGS] : [column];
  });

const cellsOfRun = (run: HistoryRun, time: TimeCell): Cells => ({
  id: run.number,
  Name: run.matrix,
  Status: runStatusCell(run),
  Passed: run.passed,
  CondPassed: run.conditionallyPassed,
  Failed: run.failed,
  "Failure Reason": run.reason,
  "Start Time": time(run.ranAt),
  "Finish Time": time(run.finishedAt),
  "Execution Time": durationCell(run.seconds),
  "User Name": run.startedBy,
  SF: run.runner,
  Environment: run.environment,
  "Services Used": run.services.join(", "),
});

const cellsOfCase = (testCase: CaseRun, time: TimeCell, withActions: boolean): Cells => ({
  Name: caseCell(testCase),
  Description: testCase.description,
  Status: testCase.status,
  "Failure Reason": testCase.reason,
  "Start Time": time(testCase.startedAt),
  "Finish Time": time(testCase.finishedAt),
  "Execution Time": durationCell(testCase.seconds),
  "User Status": testCase.review?.userStatus,
  Comment: testCase.review?.comment,
  "Fix Revision": testCase.review?.fixRevision,
  "Reproduced Known Bugs": bugsCell(testCase, true),
  "Non-reproduced Known Bugs": bugsCell(testCase, false),
  Hash: testCase.hash,
  ...(withActions && { "Failed Actions": failedActionsCell(testCase), "Tagged Actions": taggedActionsCell(testCase) }),
});

interface Layout {
  headings: Heading[];
  withActions: boolean;
  withTotal: boolean;
}

/** A row for each run, which has its number as `id`, and under it a row for each of its cases, which has none. */
export async function* historyCsv(
  lines: AsyncIterable<HistoryLine>,
  layout: Layout,
  time: TimeCell,
): AsyncGenerator<string> {
  const rowOf = (cells: Cells) => csvRow(layout.headings.map((heading) => cells[heading] ?? ""));
  const total = { Passed: 0, CondPassed: 0, Failed: 0 };
  let [seconds, broken] = [0, 0];
  yield csvHeader(layout.headings);
  for await (const { run, testCase } of lines) {
    yield rowOf(testCase ? cellsOfCase(testCase, time, layout.withActions) : cellsOfRun(run, time));
    if (testCase) continue;
    total.Passed += run.passed;
    total.CondPassed += run.conditionallyPassed;
    total.Failed += run.failed;
    seconds += run.seconds;
    if (run.reason !== null) broken++;
  }
  if (!layout.withTotal) return;
  const Status = broken > 0 ? `${plural(broken, "run")} without a verdict` : "";
  const [first = "id"] = layout.headings;
  yield rowOf({
    [layout.headings.includes("Name") ? "Name" : first]: "Total",
    ...total,
    Status,
    "Execution Time": durationCell(seconds),
  });
}
