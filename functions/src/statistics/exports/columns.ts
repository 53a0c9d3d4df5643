import type {
  BugFigures,
  CaseDuration,
  CaseRun,
  Dimensions,
  FlakyCase,
  MatrixDuration,
  NewlyFailingCase,
  Overview,
  Totals,
  Weather,
} from "@tarpon/shared/contracts";
import {
  bugsCell,
  type Columns,
  caseCell,
  durationCell,
  failedActionsCell,
  secondsCell,
  type TimeCell,
} from "./cells.ts";

/** The columns of a part of each item, with a prefix to their headings. */
export const columnsOfPart = <Item, Part>(
  prefix: string,
  partOf: (item: Item) => Part | null | undefined,
  columns: Columns<Part>,
): Columns<Item> =>
  Object.fromEntries(
    Object.entries(columns).map(([heading, read]) => [
      `${prefix}${heading}`,
      (item: Item) => {
        const part = partOf(item);
        return part ? read(part) : "";
      },
    ]),
  );

export const DAY_COLUMNS: Columns<Overview["days"][number]> = {
  Day: ({ day }) => day,
  Passed: ({ passed }) => passed,
  CondPassed: ({ conditionallyPassed }) => conditionallyPassed,
  Failed: ({ failed }) => failed,
  "Not Run": ({ notRun }) => notRun,
  Runs: ({ runs }) => runs,
  "Passed Runs": ({ passedRuns }) => passedRuns,
  "Failed Runs": ({ failedRuns }) => failedRuns,
  "Broken Runs": ({ brokenRuns }) => brokenRuns,
  "Execution Time": ({ seconds }) => durationCell(seconds),
};

export const WEATHER_COLUMNS: Columns<Weather> = {
  Matrix: ({ matrix }) => matrix,
  Weather: ({ weather }) => weather,
  "Last Runs": ({ runs }) => runs.map(({ outcome }) => outcome).join(" "),
};

const casesOf = ({ passed, conditionallyPassed, failed, notRun }: Totals) =>
  passed + conditionallyPassed + failed + notRun;

/** Only all of them make 100, and only none of them 0. */
function percentCell(part: number, whole: number): number {
  if (part === 0 || part === whole) return part && 100;
  return Math.min(Math.max(Math.round((10_000 * part) / whole) / 100, 0.01), 99.99);
}

export const DIMENSION_COLUMNS: Columns<Dimensions["nodes"][number]> = {
  Tag: ({ path }) => path.join(" / "),
  "Total Execution Time": ({ seconds }) => durationCell(seconds),
  "Total Test Cases": casesOf,
  "Passed Test Cases": ({ passed }) => passed,
  "Failed Test Cases": ({ failed }) => failed,
  "Conditionally Passed Test Cases": ({ conditionallyPassed }) => conditionallyPassed,
  "Passed %": (node) => percentCell(node.passed, casesOf(node)),
  "Conditionally Passed %": (node) => percentCell(node.conditionallyPassed, casesOf(node)),
  "Failed %": (node) => percentCell(node.failed, casesOf(node)),
  "Total Matrices": ({ runs }) => runs,
  "Failed Matrices": ({ runs, passedRuns }) => runs - passedRuns,
};

const NAME_COLUMNS: Columns<CaseRun> = {
  Matrix: ({ run }) => run.matrix,
  Environment: ({ run }) => run.environment,
  "Test Case": caseCell,
  Description: ({ description }) => description,
};

const momentColumns = (time: TimeCell): Columns<CaseRun> => ({
  Run: ({ run }) => run.number,
  "Start Time": ({ startedAt }) => time(startedAt),
  Hash: ({ hash }) => hash,
});

export const resultColumns = (time: TimeCell): Columns<CaseRun> => ({
  Run: ({ run }) => run.number,
  "Run Outcome": ({ run }) => run.outcome,
  Status: ({ status }) => status,
  "Failure Reason": ({ reason }) => reason,
  "Failed Actions": failedActionsCell,
  "User Status": ({ review }) => review?.userStatus,
  Comment: ({ review }) => review?.comment,
  "Fix Revision": ({ review }) => review?.fixRevision,
  "Start Time": ({ startedAt }) => time(startedAt),
  "Finish Time": ({ finishedAt }) => time(finishedAt),
  "Execution Time": ({ seconds }) => durationCell(seconds),
  Hash: ({ hash }) => hash,
});

export const caseRunColumns = (time: TimeCell): Columns<CaseRun> => ({
  ...NAME_COLUMNS,
  ...resultColumns(time),
  "Reproduced Known Bugs": (testCase) => bugsCell(testCase, true),
  "Non-reproduced Known Bugs": (testCase) => bugsCell(testCase, false),
});

export const bugColumns = (time: TimeCell): Columns<BugFigures> => ({
  Category: ({ categories }) => categories.join(" / "),
  "Known Bug": ({ subject }) => subject,
  Reproduced: ({ reproduced }) => reproduced,
  "Not Reproduced": ({ notReproduced }) => notReproduced,
  "Last Reproduced": ({ lastReproducedAt }) => time(lastReproducedAt),
  "Last Checked": ({ lastCheckedAt }) => time(lastCheckedAt),
});

export const flakyColumns = (time: TimeCell): Columns<FlakyCase> => ({
  ...columnsOfPart("", ({ lastFailure }: FlakyCase) => lastFailure, NAME_COLUMNS),
  Changes: ({ changes }) => changes,
  Runs: ({ runs }) => runs,
  Failures: ({ failures }) => failures,
  ...columnsOfPart("Last Failure ", ({ lastFailure }: FlakyCase) => lastFailure, momentColumns(time)),
  "Failure Reason": ({ lastFailure }) => lastFailure.reason,
});

export const newlyFailingColumns = (time: TimeCell): Columns<NewlyFailingCase> => ({
  ...columnsOfPart("", ({ firstFailure }: NewlyFailingCase) => firstFailure, NAME_COLUMNS),
  Failures: ({ failures }) => failures,
  Flaky: ({ flaky }) => flaky,
  "Failure Reason": ({ firstFailure }) => firstFailure.reason,
  ...columnsOfPart("First Failure ", ({ firstFailure }: NewlyFailingCase) => firstFailure, momentColumns(time)),
  ...columnsOfPart("Last Pass ", ({ lastPass }: NewlyFailingCase) => lastPass, momentColumns(time)),
});

const TREND_COLUMNS: Columns<Pick<CaseDuration, "earlierSeconds" | "recentSeconds">> = {
  "Earlier Seconds": ({ earlierSeconds }) => secondsCell(earlierSeconds),
  "Recent Seconds": ({ recentSeconds }) => secondsCell(recentSeconds),
};

export type MatrixDay = MatrixDuration & { point: MatrixDuration["days"][number] };

export const MATRIX_DAY_COLUMNS: Columns<MatrixDay> = {
  Matrix: ({ matrix }) => matrix,
  ...TREND_COLUMNS,
  Day: ({ point }) => point.day,
  Runs: ({ point }) => point.runs,
  "Mean Seconds": ({ point }) => secondsCell(point.seconds),
};

export const CASE_DURATION_COLUMNS: Columns<CaseDuration> = {
  "Test Case": caseCell,
  Description: ({ description }) => description,
  ...TREND_COLUMNS,
};
