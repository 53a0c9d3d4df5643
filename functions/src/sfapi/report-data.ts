import type { PlainValue } from "@tarpon/shared/message";
import type {
  ActionRecord,
  BugReport,
  FieldComparison,
  MessageRecord,
  ReportCase,
  StoredReport,
} from "@tarpon/shared/report";
import type { RunRow } from "../runs/runs.ts";
import { causeOf, problemOf, shortReportXml, testCaseNameOf } from "./run-xml.ts";

// The JSON of a Sailfish report's reportData folder. Its readers tell the nodes apart by `actionNodeType`.

const timeOf = (micros: number) => new Date(micros / 1000).toISOString();
const failureOf = (message: string | undefined) => (message ? { actionNodeType: "reportException", message } : null);
const statusOf = (status: string, reason?: string) => ({
  status,
  cause: failureOf(reason),
  description: reason ?? null,
});

const bugJson = ({ subject, reproduced }: BugReport) => ({
  actionNodeType: "bug",
  subject,
  status: reproduced ? "REPRODUCED" : "NOT_REPRODUCED",
});

const entryJson = ({ name, expected, actual, status, hint, children }: FieldComparison): object => ({
  name,
  expected,
  actual,
  status,
  hint,
  subEntries: children?.map(entryJson),
});

const parametersJson = (values: object): object[] =>
  Object.entries(values).map(([name, value]: [string, PlainValue]) =>
    value !== null && typeof value === "object" ? { name, subParameters: parametersJson(value) } : { name, value },
  );

const actionJson = (action: ActionRecord, id: number) => ({
  actionNodeType: "action",
  id,
  matrixId: action.id,
  name: action.action,
  serviceName: action.service,
  messageType: action.messageType,
  description: action.description,
  startTime: timeOf(action.at),
  finishTime: timeOf(action.at + action.micros),
  status: statusOf(action.status, action.reason),
  parameters: parametersJson(action.parameters ?? {}),
  subNodes: (action.verifications ?? []).map(({ messageId, status, fields }) => ({
    actionNodeType: "verification",
    messageId,
    name: action.messageType,
    status: statusOf(status),
    entries: fields.map(entryJson),
  })),
  relatedMessages: action.messageId === undefined ? [] : [action.messageId],
  bugs: (action.bugs ?? []).map(bugJson),
  outcome: action.outcome,
});

const messageJson = ({ id, name, from, to, at, fields }: MessageRecord) => ({
  actionNodeType: "message",
  id,
  msgName: name,
  from,
  to,
  timestamp: timeOf(at),
  content: fields,
});

/** Sailfish has no status for a case that its run died in, and it must not pass for a good one. */
function caseFacts(testCase: ReportCase) {
  const { order, id, hash, description, startedAt, tags } = testCase;
  const facts = { order, name: testCaseNameOf(testCase), id, hash, description, startTime: startedAt, tags };
  if (testCase.status === "UNFINISHED")
    return { ...facts, status: statusOf("FAILED", "The run ended during this case.") };
  return { ...facts, finishTime: testCase.finishedAt, status: statusOf(testCase.status, testCase.failure?.reason) };
}

export const caseFileName = ({ order }: ReportCase) => `TestCase_${order}.json`;

export async function* caseJson(report: StoredReport, testCase: ReportCase): AsyncGenerator<string> {
  const { order, matrixOrder, reference, type } = testCase;
  yield JSON.stringify({ actionNodeType: "testCase", ...caseFacts(testCase), matrixOrder, reference, type }).slice(
    0,
    -1,
  );
  for (const section of ["actions", "messages"] as const) {
    yield `,"${section}":[`;
    let count = 0;
    for (const info of report.partsOf(order)) {
      const part = info[section] > 0 ? await report.read(info) : undefined;
      if (!part) continue;
      const nodes =
        section === "actions"
          ? part.records(section).map((action, index) => actionJson(action, count + index))
          : part.records(section).map(messageJson);
      yield (count ? "," : "") + JSON.stringify(nodes).slice(1, -1);
      count += nodes.length;
    }
    yield "]";
  }
  yield "}";
}

/** Make it after the cases, so that it knows of every gap. */
export function rootJson(run: RunRow, report: StoredReport, version: string): string {
  const { state, status, passed, failed, total, services, range } = shortReportXml(run);
  const alerts = run.problems.map(({ row, line, column, severity, message }) => ({
    lines: (row ?? line)?.toString(),
    type: severity.toUpperCase(),
    column: column?.toString(),
    message,
  }));
  return JSON.stringify({
    name: run.matrixName,
    scriptRunId: run.number,
    startTime: report.summary.startedAt,
    finishTime: report.summary.finishedAt,
    hostName: run.runnerName,
    userName: run.startedBy,
    version,
    alerts: [...alerts, ...report.gaps().map((message) => ({ type: "WARNING", message }))],
    exception: failureOf(causeOf(run) ?? problemOf(run)),
    precision: run.options.precision,
    tags: run.tags,
    metadata: report.cases.map((testCase) => ({
      ...caseFacts(testCase),
      ...(testCase.status !== "UNFINISHED" && {
        failedActionCount: testCase.failedActions,
        bugs: testCase.bugs.map(bugJson),
      }),
      jsonFileName: caseFileName(testCase),
    })),
    reportProperties: {
      state,
      status,
      matrixFile: run.matrixName,
      passed,
      conditionallyPassed: run.conditionallyPassed,
      failed,
      total,
      services,
      range,
    },
  });
}
