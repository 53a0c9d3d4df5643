import { summaryOfRun } from "@tarpon/shared/contracts";
import { type CaseSummary, StoredReport } from "@tarpon/shared/report";
import manifest from "../../package.json" with { type: "json" };
import { safeName } from "../files/nodes.ts";
import { type ZipEntry, zipStream } from "../files/zip-stream.ts";
import { findReportedRun, partsOfRun, READ_OPTIONS, reportText } from "../reports/reports.ts";
import { pinsOfRun } from "../runs/pins.ts";
import { casesOf, findRun, type RunRow } from "../runs/runs.ts";
import { deliver } from "./answers.ts";
import type { Call } from "./call.ts";
import { caseFileName, caseJson, rootJson } from "./report-data.ts";
import { type FailedAction, reportNameOf } from "./run-xml.ts";

const ADVICE = "POST /api/v1/runs/{id}/download zips a report of any size.";
/** The verdicts matter more than the numbers of the failed actions, so the search for those ends early. */
const SEARCH_SECONDS = 10;

async function openReport({ tenant }: Call, { id }: RunRow, cases: CaseSummary[]): Promise<StoredReport> {
  const summary = summaryOfRun(await tenant.transaction((tx) => findRun(tx, id)), cases);
  return StoredReport.open(await partsOfRun(tenant, id), summary, READ_OPTIONS);
}

async function failedActionOf(report: StoredReport, { order, failure }: CaseSummary) {
  let before = 0;
  for (const info of report.partsOf(order)) {
    const actions = (info.actions > 0 && (await report.read(info))?.records("actions")) || [];
    const index = actions.findIndex(({ status, row }) => status === "FAILED" && row === failure?.row);
    if (index >= 0) return { number: before + index, description: actions[index]?.description };
    before += info.actions;
  }
  return undefined;
}

/** By the case's order. */
export async function failedActionsOf(call: Call, run: RunRow, cases: CaseSummary[]) {
  const found = new Map<number, FailedAction>();
  const failed = cases.filter(({ failure }) => failure?.row !== undefined);
  if (failed.length === 0 || run.reportRemovedAt) return found;
  const report = await openReport(call, run, cases);
  for (const testCase of failed) {
    if (call.seconds > SEARCH_SECONDS) break;
    const action = await failedActionOf(report, testCase);
    if (action) found.set(testCase.order, action);
  }
  return found;
}

async function reportData(call: Call, run: RunRow, folder: string): Promise<ZipEntry[]> {
  const report = await openReport(call, run, await call.tenant.transaction((tx) => casesOf(tx, run.id)));
  const modifiedAt = run.finishedAt;
  async function* root() {
    yield rootJson(run, report, manifest.version);
    // A cleanup in between would have left parts out.
    await findReportedRun(call.tenant, run.id);
  }
  return [
    ...report.cases.map(
      (each): ZipEntry => [folder + caseFileName(each), { modifiedAt, read: () => caseJson(report, each) }],
    ),
    [`${folder}report.json`, { modifiedAt, read: root }],
  ];
}

function deliverZip(call: Call, name: string, entries: ZipEntry[]): Promise<Response> {
  const contents = zipStream(entries, () => call.checkTime(ADVICE));
  return deliver(call, { name, contentType: "application/zip", contents, advice: ADVICE });
}

export async function deliverReportData(call: Call, run: RunRow): Promise<Response> {
  await findReportedRun(call.tenant, run.id);
  return deliverZip(call, "reportData.zip", await reportData(call, run, ""));
}

/** One folder, as in Sailfish: our page and JUnit file, the matrix that ran, and Sailfish's JSON. */
export async function deliverReport(call: Call, run: RunRow): Promise<Response> {
  const { tenant } = call;
  await findReportedRun(tenant, run.id);
  const [folder, modifiedAt] = [reportNameOf(run), run.finishedAt];
  const matrices = (await tenant.transaction((tx) => pinsOfRun(tx, run.id))).slice(0, 1);
  const matrixName = safeName(run.matrixName).replace(/^(report\.html|junit\.xml|reportData)$/i, "matrix-$1");
  return deliverZip(call, `${folder}.zip`, [
    [`${folder}/report.html`, { modifiedAt, read: () => reportText(tenant, run.id, "html") }],
    [`${folder}/junit.xml`, { modifiedAt, read: () => reportText(tenant, run.id, "junit") }],
    ...matrices.map(
      ({ object }): ZipEntry => [
        `${folder}/${matrixName}`,
        { modifiedAt, read: () => tenant.platform.storage.objects.getStream(object.key) },
      ],
    ),
    ...(await reportData(call, run, `${folder}/reportData/`)),
  ]);
}
