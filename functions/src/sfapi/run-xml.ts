import { type CaseHeader, type CaseSummary, RUN_STATUS_SENTENCES } from "@tarpon/shared/report";
import { safeName } from "../files/nodes.ts";
import { pendingCommandOf, type RunRow } from "../runs/runs.ts";
import { describeErrors } from "./refusals.ts";
import { LANGUAGE } from "./start.ts";

/** What only the report knows of a case's first failed action. */
export interface FailedAction {
  number: number;
  description?: string;
}

export const isLocked = ({ state }: RunRow) => state !== "FINISHED";

function scriptStateOf(run: RunRow): string {
  if (run.state === "QUEUED") return run.hold ?? "READY";
  if (run.state === "FINISHED") return run.status === "CANCELED" ? "CANCELED" : "FINISHED";
  return run.pause && (pendingCommandOf(run) ?? "pause") === "pause" ? "PAUSED" : "RUNNING";
}

/** Such as orders.csv_24122026_154500_123: the time is in UTC, day first. */
export const reportNameOf = ({ matrixName, createdAt }: RunRow) =>
  `${safeName(matrixName)}_${createdAt.toISOString().replace(/^(\d+)-(\d+)-(\d+)T(\d+):(\d+):(\d+)\.(\d+)Z$/, "$3$2$1_$4$5$6_$7")}`;

const workFolderOf = (run: RunRow) => [run.subFolder, reportNameOf(run)].filter(Boolean).join("/");

const hasBroken = (run: RunRow) => !isLocked(run) && run.status !== "EXECUTED";
export const problemOf = (run: RunRow) => (hasBroken(run) ? RUN_STATUS_SENTENCES[run.status] : undefined);
export const causeOf = (run: RunRow) => (hasBroken(run) ? describeErrors(run.problems) : undefined);

export const testCaseNameOf = ({ type, order }: CaseHeader) =>
  ({ TestCase: `TestCase ${order}`, FirstBlock: "First Block", LastBlock: "Last Block" })[type];

function caseXml(testCase: CaseSummary, failed: FailedAction | undefined) {
  const { description, matrixOrder, id, status, failure } = testCase;
  return {
    description,
    testcaseName: testCaseNameOf(testCase),
    matrixOrder,
    id: id || undefined,
    status,
    failedAction: failure && {
      actionNumber: failed?.number,
      actionName: failure.action,
      description: failed?.description,
      cause: failure.reason,
    },
  };
}

/** `failedActions` is by the case's order. */
export const runXml = (run: RunRow, cases: CaseSummary[], failedActions?: Map<number, FailedAction>) => ({
  matrixFileName: run.matrixName,
  id: run.number,
  scriptState: scriptStateOf(run),
  scriptStatus: run.status,
  passed: run.passed,
  conditionallyPassed: run.conditionallyPassed,
  failed: run.failed,
  total: run.plannedCases,
  problem: problemOf(run),
  cause: causeOf(run),
  testcases: cases.map((testCase) => caseXml(testCase, failedActions?.get(testCase.order))),
  workFolder: workFolderOf(run),
  subFolder: run.subFolder,
  locked: isLocked(run),
});

/** Without `cause`, which Sailfish's client would take for a serialised Java exception. */
export const shortReportXml = (run: RunRow) => ({
  state: scriptStateOf(run),
  status: run.status,
  matrixFileName: run.matrixName,
  timestamp: run.createdAt.getTime(),
  environmentName: run.environmentName,
  languageURI: LANGUAGE,
  scriptFolder: workFolderOf(run),
  passed: run.passed,
  conditionally_passed: run.conditionallyPassed,
  failed: run.failed,
  total: run.plannedCases,
  user: run.startedBy,
  startTime: run.startedAt?.getTime() ?? 0,
  finishTime: run.finishedAt?.getTime() ?? 0,
  services: run.services.map(({ name }) => name).join(", "),
  range: run.options.range || undefined,
  autostart: run.autostart,
  locked: isLocked(run),
});
