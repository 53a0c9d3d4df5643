import { CAPTURE_FILE, type Job, REPORT_FILES, type ReportFormat } from "@tarpon/shared/contracts";
import { JUNIT_FILE, reportFolders, SUMMARY_FILE } from "@tarpon/shared/library";
import { and, eq, isNull } from "drizzle-orm";
import { runs } from "../db/schema/index.ts";
import { type ZipEntry, zipStream } from "../files/zip-stream.ts";
import { addJob } from "../jobs/jobs.ts";
import type { Turn as JobTurn, TurnResult } from "../jobs/turn.ts";
import type { Tenant } from "../platform/platform.ts";
import { captureBytes, captureOf } from "../reports/capture.ts";
import { reportText } from "../reports/reports.ts";
import type { BigButtonRow } from "./big-buttons.ts";
import { findFinished, junitOf, summaryCsvOf } from "./exports.ts";
import { listsWithScripts } from "./results.ts";

export const startReportsZip = (tenant: Tenant, bigButtonId: string): Promise<Job> =>
  tenant.transaction(async (tx) => {
    const description = `The reports of Big Button ${(await findFinished(tx, bigButtonId)).number}, as a zip`;
    return addJob(tx, { kind: "download", description, request: { bigButtonId } });
  });

async function* entriesOf(job: JobTurn, bigButton: BigButtonRow): AsyncGenerator<ZipEntry> {
  const { tenant } = job;
  const { id, reportsFolder, placeholders, finishedAt: modifiedAt } = bigButton;
  for (const [name, render] of [
    [SUMMARY_FILE, summaryCsvOf],
    [JUNIT_FILE, junitOf],
  ] as const) {
    const text = await render(tenant, id);
    yield [name, { modifiedAt, read: () => [text] }];
  }
  const { scriptLists, reported } = await tenant.transaction(async (tx) => ({
    scriptLists: await listsWithScripts(tx, id),
    reported: await tx
      .select({ id: runs.id, captureBytes })
      .from(runs)
      .where(and(eq(runs.bigButtonId, id), isNull(runs.reportRemovedAt))),
  }));
  const folders = reportFolders({ reportsFolder, scriptLists }, placeholders);
  const kept = new Map(reported.map((run) => [run.id, run]));
  const ran = scriptLists.flatMap(({ scripts }) =>
    scripts.flatMap(({ line, runId }) => (runId ? { line, runId } : [])),
  );
  const present = ran.filter(({ runId }) => kept.has(runId));
  if (present.length < ran.length)
    job.notes.push(`Reports left out, since they were removed: ${ran.length - present.length}.`);
  for (const { line, runId } of present) {
    for (const [format, name] of Object.entries(REPORT_FILES)) {
      yield [
        `${folders.get(line)}/${name}`,
        { modifiedAt, read: () => reportText(tenant, runId, format as ReportFormat) },
      ];
    }
    if (kept.get(runId)?.captureBytes) {
      yield [`${folders.get(line)}/${CAPTURE_FILE}`, { modifiedAt, read: () => captureOf(tenant, runId) }];
    }
    job.count("reports", 1);
  }
}

export async function zipReports(job: JobTurn, bigButtonId: string): Promise<TurnResult> {
  const bigButton = await job.tenant.transaction((tx) => findFinished(tx, bigButtonId));
  const zip = zipStream(entriesOf(job, bigButton), () => job.checkTime());
  return job.writeFile(`big-button-${bigButton.number}.zip`, zip);
}
