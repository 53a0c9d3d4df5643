import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { CAPTURE_CONTENT_TYPE, CAPTURE_FILE, REPORT_FILES, type ReportFormat } from "@tarpon/shared/contracts";
import { objectKeys } from "@tarpon/shared/storage";
import { eq } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { fromNow, only } from "../db/database.ts";
import { objects } from "../db/schema/index.ts";
import { downloadUrl, type StoredObject, UNUSED_OBJECT_MILLIS } from "../files/files.ts";
import { ApiError } from "../http/errors.ts";
import { addJob, findJob, unfinishedJobOf } from "../jobs/jobs.ts";
import type { Turn, TurnResult } from "../jobs/turn.ts";
import { OutOfTime } from "../platform/deadline.ts";
import { leaving, type Tenant } from "../platform/platform.ts";
import { captureOf, refuseIfNoCapture } from "./capture.ts";
import { contentTypeOf, findOfRun, findReportedRun, refuseIfRemoved, reportText } from "./reports.ts";

// A report is rendered once: by the request that first asks for it or, if that runs out of time, by a job.

export interface Rendering {
  runId: string;
  format: ReportFormat | "pcap";
}

const FILES = { ...REPORT_FILES, pcap: CAPTURE_FILE };

const POLL_MILLIS = 500;

/** The object expires until it is whole, so a render that dies is never served and is swept away. */
async function render(tenant: Tenant, { runId, format }: Rendering, checkTime: () => void): Promise<StoredObject> {
  const id = randomUUID();
  const key = objectKeys.report(tenant.workspaceId, runId, id);
  const expiresAt = fromNow(UNUSED_OBJECT_MILLIS);
  await tenant.transaction((tx) =>
    tx.insert(objects).values({ id, key, runId, kind: "report", name: FILES[format], size: 0, expiresAt }),
  );
  async function* text() {
    for await (const piece of format === "pcap" ? captureOf(tenant, runId) : reportText(tenant, runId, format)) {
      checkTime();
      yield piece;
    }
  }
  const size = await tenant.platform.storage.objects.putStream(key, text());
  return tenant.transaction(async (tx) => {
    await refuseIfRemoved(tx, runId);
    if (format === "pcap") await refuseIfNoCapture(tx, runId);
    return only(await tx.update(objects).set({ size, expiresAt: null }).where(eq(objects.id, id)).returning());
  });
}

const findRendered = (tenant: Tenant, { runId, format }: Rendering) =>
  findOfRun(tenant, runId, "report", FILES[format]);

export async function renderInJob(turn: Turn, rendering: Rendering): Promise<TurnResult> {
  if (!(await findRendered(turn.tenant, rendering))) await render(turn.tenant, rendering, () => turn.checkTime());
  return {};
}

const handOver = (tenant: Tenant, rendering: Rendering, runNumber: number): Promise<string> =>
  tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    const description = `Render ${FILES[rendering.format]} of run ${runNumber}`;
    const begun = await unfinishedJobOf(tx, "download", rendering);
    return begun ?? (await addJob(tx, { kind: "download", description, request: rendering })).id;
  });

/** Whether it ended while the request could wait. */
async function awaitJob(tenant: Tenant, id: string): Promise<boolean> {
  for (const patience = tenant.deadline.leaving(0.1); ; await sleep(Math.min(POLL_MILLIS, patience.millisLeft))) {
    const { finishedAt, error } = await findJob(tenant, id);
    if (error) throw new ApiError("limit_reached", `The report could not be rendered. ${error}`);
    if (finishedAt || patience.millisLeft <= 0) return finishedAt !== null;
  }
}

/** Where the report is, or else the job that is rendering it. `job` is the one that an earlier call gave. */
export async function locateReport(
  tenant: Tenant,
  { runId, format }: Rendering,
  { download, job }: { download: boolean; job?: string },
): Promise<{ url: string } | { job: string }> {
  const { id, number } = await findReportedRun(tenant, runId);
  if (format === "pcap") await tenant.transaction((tx) => refuseIfNoCapture(tx, id));
  const rendering = { runId: id, format };
  let object = await findRendered(tenant, rendering);
  const awaited = object
    ? undefined
    : (job ?? (await tenant.transaction((tx) => unfinishedJobOf(tx, "download", rendering))));
  if (awaited) {
    if (!(await awaitJob(tenant, awaited))) return { job: awaited };
    object = await findRendered(tenant, rendering);
  }
  try {
    const hurried = leaving(tenant, 0.5);
    object ??= await render(hurried, rendering, () => hurried.deadline.check());
  } catch (error) {
    if (error instanceof OutOfTime) return { job: await handOver(tenant, rendering, number) };
    throw error;
  }
  const fileName = `run-${number}-${FILES[format]}`;
  const as =
    format === "pcap"
      ? { contentType: CAPTURE_CONTENT_TYPE }
      : { contentType: contentTypeOf(format), inline: !download };
  return { url: await downloadUrl(tenant, object, { fileName, ...as }) };
}
