import { addedCause } from "../analysis/groups.ts";
import { formatProblem } from "../problems/index.ts";
import { causeLine, describeAction } from "./difference.ts";
import { attributesOf, element, testCaseElement, uniqueNamer } from "./junit-xml.ts";
import { labelsOf } from "./labels.ts";
import type { ActionRecord, CaseSummary, RunSummary } from "./model.ts";
import type { ReportSource } from "./parts.ts";
import { findMessage } from "./record-list.ts";
import { type ReadOptions, type ReportCase, StoredReport } from "./stored-report.ts";
import { caseName, describeBug, plural, RUN_STATUS_SENTENCES, secondsBetween } from "./wording.ts";

/** The most failed actions that one JUnit failure spells out. */
export const MAX_JUNIT_FAILURES_PER_CASE = 20;
const NEAREST_MESSAGES = 3;

async function failedActionsOf(report: StoredReport, { order }: CaseSummary): Promise<ActionRecord[]> {
  const failed: ActionRecord[] = [];
  for (const info of report.partsOf(order)) {
    if (failed.length >= MAX_JUNIT_FAILURES_PER_CASE) break;
    const actions = info.failedActions > 0 ? (await report.read(info))?.records("actions") : undefined;
    failed.push(...(actions ?? []).filter(({ status }) => status === "FAILED").slice(0, MAX_JUNIT_FAILURES_PER_CASE));
  }
  return failed.slice(0, MAX_JUNIT_FAILURES_PER_CASE);
}

async function failureOf(report: StoredReport, testCase: CaseSummary): Promise<string> {
  const { row, reason = "The case failed" } = testCase.failure ?? {};
  const message = row === undefined ? reason : `Row ${row}: ${reason}`;
  const actions = await failedActionsOf(report, testCase);
  const cause = addedCause(testCase.failure);
  const told = cause ? [causeLine(cause)] : [];
  const lines = actions.some((action) => action.reason === reason) ? [] : [message, ...told, ""];
  for (const action of actions) {
    const nearest = action.verifications?.[0];
    const found = nearest && (await findMessage(report, testCase.order, nearest.messageId));
    const labels = labelsOf(report.labels, found?.message.namespace);
    lines.push(...describeAction(action, { nearest: NEAREST_MESSAGES, labels }), "");
  }
  const others = testCase.failedActions - actions.length;
  if (others > 0) lines.push(`and ${plural(others, "more failed action")}`);
  return element("failure", { message, type: "FAILED" }, lines);
}

async function childrenOf(report: StoredReport, testCase: ReportCase): Promise<string[]> {
  if (testCase.status === "UNFINISHED") {
    return [element("error", { message: "The run ended during this case", type: testCase.status }, [])];
  }
  const notes = testCase.bugs.map(describeBug);
  if (testCase.status === "CONDITIONALLY_PASSED") notes.unshift("Conditionally passed");
  return [
    ...(testCase.status === "FAILED" ? [await failureOf(report, testCase)] : []),
    ...(notes.length > 0 ? [element("system-out", {}, notes)] : []),
  ];
}

/** Why the run must not look green although its listed cases may. */
function faultOfRun({ status, failed, cases }: RunSummary): string | undefined {
  if (status !== "EXECUTED") return RUN_STATUS_SENTENCES[status];
  const unlisted = failed - cases.filter((testCase) => testCase.status === "FAILED").length;
  return unlisted > 0 ? `The report lacks ${plural(unlisted, "failed case")}` : undefined;
}

export const junitOfUnfinishedRun = () => `<?xml version="1.0" encoding="UTF-8"?>
<testsuites tests="1" failures="0" errors="1">
  <testsuite name="Tarpon" tests="1" failures="0" errors="1">
${testCaseElement({ name: "The run", classname: "Tarpon" }, [element("error", { message: RUN_STATUS_SENTENCES.NONE, type: "NONE" }, [])])}  </testsuite>
</testsuites>
`;

export async function* renderJUnit(
  summary: RunSummary,
  store: ReportSource,
  options?: ReadOptions,
): AsyncIterable<string> {
  const report = await StoredReport.open(store, summary, options);
  const { matrix, status, problems, startedAt } = report.summary;
  const fault = faultOfRun(report.summary);
  const count = (wanted: ReportCase["status"]) => report.cases.filter(({ status }) => status === wanted).length;
  const totals = {
    name: matrix,
    tests: report.cases.length + (fault ? 1 : 0),
    failures: count("FAILED"),
    errors: count("UNFINISHED") + (fault ? 1 : 0),
    time: secondsBetween(report.summary).toFixed(3),
  };
  // CI servers read what precedes the last dot as a package, which would call every suite "csv".
  const classname = matrix.replace(/\.\w+$/, "");
  const unique = uniqueNamer();

  yield `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites${attributesOf(totals)}>\n`;
  yield `  <testsuite${attributesOf({ ...totals, skipped: 0, timestamp: startedAt.slice(0, 19) })}>\n`;
  for (const testCase of report.cases) {
    const name = unique([caseName(testCase), testCase.description].filter(Boolean).join(": "));
    const time = ("seconds" in testCase ? testCase.seconds : 0).toFixed(3);
    yield testCaseElement({ name, classname, time }, await childrenOf(report, testCase));
  }
  if (fault) {
    const errors = problems.filter(({ severity }) => severity === "error").map(formatProblem);
    const error = element("error", { message: [fault, ...errors.slice(0, 1)].join(": "), type: status }, errors);
    yield testCaseElement({ name: unique("The run"), classname, time: "0.000" }, [error]);
  }
  const notes = [...problems.map((problem) => `${problem.severity}: ${formatProblem(problem)}`), ...report.gaps()];
  if (notes.length > 0) yield `    ${element("system-err", {}, notes)}\n`;
  yield "  </testsuite>\n</testsuites>\n";
}
