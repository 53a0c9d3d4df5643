import type { MatrixDuration, StatisticsExport } from "@tarpon/shared/contracts";
import type { Tenant } from "../../platform/platform.ts";
import { rankBugCases, rankBugs } from "../bugs.ts";
import { rankCaseHistory } from "../case-history.ts";
import { readDimensions } from "../dimensions.ts";
import { rankCaseDurations, rankMatrixDurations } from "../durations.ts";
import { reading } from "../filter.ts";
import type { RunChoice } from "../history.ts";
import { readOverview } from "../overview.ts";
import { rankFlaky, rankNewlyFailing } from "../verdict-changes.ts";
import { csvOf, timeCellIn } from "./cells.ts";
import {
  bugColumns,
  CASE_DURATION_COLUMNS,
  caseRunColumns,
  DAY_COLUMNS,
  DIMENSION_COLUMNS,
  flakyColumns,
  MATRIX_DAY_COLUMNS,
  type MatrixDay,
  newlyFailingColumns,
  WEATHER_COLUMNS,
} from "./columns.ts";
import { comparisonCsv } from "./comparison.ts";
import { AGGREGATED_HEADINGS, headingsOf, historyCsv } from "./history.ts";
import { historyJUnit } from "./junit.ts";
import { itemsOf, walkHistory } from "./walks.ts";

export const FILE_NAMES: Record<StatisticsExport["view"], string> = {
  history: "script-run-history.csv",
  junit: "script-run-history.xml",
  aggregated: "aggregated-report.csv",
  overview: "days.csv",
  weather: "weather.csv",
  caseHistory: "test-case-history.csv",
  dimensions: "tag-dimensions.csv",
  comparison: "comparison.csv",
  bugs: "known-bugs.csv",
  bugCases: "known-bugs-by-case.csv",
  flaky: "flaky-cases.csv",
  newlyFailing: "newly-failing-cases.csv",
  durations: "matrix-durations.csv",
  caseDurations: "case-durations.csv",
};

async function* eachDay(trends: AsyncIterable<MatrixDuration>): AsyncGenerator<MatrixDay> {
  for await (const trend of trends) for (const point of trend.days) yield { ...trend, point };
}

/** The text of a whole view, piece by piece. */
export async function exportText(
  tenant: Tenant,
  request: StatisticsExport & Pick<RunChoice, "oldestFirst">,
): Promise<AsyncIterable<string>> {
  const time = timeCellIn(request.timeZone);
  switch (request.view) {
    case "history": {
      const layout = { headings: headingsOf(request.columns), withActions: request.withActions, withTotal: true };
      return historyCsv(walkHistory(tenant, request, request.withCases), layout, time);
    }
    case "aggregated":
      return historyCsv(
        walkHistory(tenant, request),
        { headings: AGGREGATED_HEADINGS, withActions: true, withTotal: false },
        time,
      );
    case "junit":
      return historyJUnit(walkHistory(tenant, request), request.title);
    case "overview":
      return csvOf(DAY_COLUMNS, (await reading(tenant, (tx) => readOverview(tx, request))).days);
    case "weather":
      return csvOf(WEATHER_COLUMNS, (await reading(tenant, (tx) => readOverview(tx, request))).weather);
    case "dimensions":
      return csvOf(DIMENSION_COLUMNS, (await reading(tenant, (tx) => readDimensions(tx, request))).nodes);
    case "comparison":
      return comparisonCsv(tenant, request, time);
    case "caseHistory":
      return csvOf(caseRunColumns(time), itemsOf(tenant, rankCaseHistory(request)));
    case "bugs":
      return csvOf(bugColumns(time), itemsOf(tenant, rankBugs(request)));
    case "bugCases":
      return csvOf(caseRunColumns(time), itemsOf(tenant, rankBugCases(request)));
    case "flaky":
      return csvOf(flakyColumns(time), itemsOf(tenant, rankFlaky(request)));
    case "newlyFailing":
      return csvOf(newlyFailingColumns(time), itemsOf(tenant, rankNewlyFailing(request)));
    case "durations":
      return csvOf(MATRIX_DAY_COLUMNS, eachDay(itemsOf(tenant, rankMatrixDurations(request))));
    case "caseDurations":
      return csvOf(CASE_DURATION_COLUMNS, itemsOf(tenant, rankCaseDurations(request)));
  }
}
