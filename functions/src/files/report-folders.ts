import { CAPTURE_FILE, REPORT_FILES, type ReportFormat } from "@tarpon/shared/contracts";
import { and, desc, eq, isNull, lt, max, type SQL, sql } from "drizzle-orm";
import { only } from "../db/database.ts";
import { objects, runFiles, runs } from "../db/schema/index.ts";
import { BY_NUMBER, readCursor, toPage } from "../http/paging.ts";
import type { Tenant } from "../platform/platform.ts";
import { captureBytes, captureOf } from "../reports/capture.ts";
import { reportText } from "../reports/reports.ts";
import { type FileNode, type FolderNode, safeName } from "./nodes.ts";
import { smallFolder } from "./small-folder.ts";

const hasReport = and(eq(runs.state, "FINISHED"), isNull(runs.reportRemovedAt));

/** A run's parts, its rendered reports and its copy of the matrix. */
const storedBytes = sql<number>`
  (select coalesce(sum(own.size), 0) from objects own where own.run_id = runs.id and own.expires_at is null) +
  (select coalesce(sum(pinned.size), 0) from run_files pin join objects pinned on pinned.id = pin.object_id
    where pin.run_id = runs.id and pin.position = 0)`;

async function filesOfRun(tenant: Tenant, runId: string, modifiedAt: Date | null): Promise<FileNode[]> {
  const store = tenant.platform.storage.objects;
  const { rendered, matrices, captured } = await tenant.transaction(async (tx) => ({
    captured: await tx.select({ size: captureBytes }).from(runs).where(eq(runs.id, runId)),
    rendered: await tx
      .select()
      .from(objects)
      .where(and(eq(objects.runId, runId), eq(objects.kind, "report"), isNull(objects.expiresAt))),
    matrices: await tx
      .select({ object: objects })
      .from(runFiles)
      .innerJoin(objects, eq(objects.id, runFiles.objectId))
      .where(and(eq(runFiles.runId, runId), eq(runFiles.position, 0))),
  }));
  const reports = Object.entries(REPORT_FILES).map(([format, name]): FileNode => {
    const object = rendered.find((each) => each.name === name);
    const read = () => (object ? store.getStream(object.key) : reportText(tenant, runId, format as ReportFormat));
    return { name, size: object?.size ?? null, modifiedAt, runId, read };
  });
  const matrix = matrices.map(({ object: { name, size, createdAt, key } }) => ({
    // A matrix may well be called report.json.
    name: safeName(`matrix-${name}`),
    size,
    modifiedAt: createdAt,
    runId,
    read: () => store.getStream(key),
  }));
  const capture = captured.flatMap(({ size }) =>
    size === null ? [] : { name: CAPTURE_FILE, size, modifiedAt, runId, read: () => captureOf(tenant, runId) },
  );
  return [...reports, ...capture, ...matrix];
}

export const runFolderName = (number: number, matrixName: string) => safeName(`${number}-${matrixName}`);

async function runFolders(tenant: Tenant, where: SQL | undefined, limit: number) {
  const { id, number, matrixName, finishedAt } = runs;
  const rows = await tenant.transaction((tx) =>
    tx
      .select({ id, number, matrixName, modifiedAt: finishedAt, size: sql`${storedBytes}`.mapWith(Number) })
      .from(runs)
      .where(and(hasReport, where))
      .orderBy(desc(number))
      .limit(limit),
  );
  return rows.map(({ id, number, matrixName, modifiedAt, size }) => ({
    number,
    ...smallFolder({ name: runFolderName(number, matrixName), size, modifiedAt, runId: id }, () =>
      filesOfRun(tenant, id, modifiedAt),
    ),
  }));
}

/** The sum of `storedBytes` over every run, in one pass where that would take two look-ups for each. */
const allStoredBytes = sql<number>`
  (select coalesce(sum(own.size), 0) from objects own where own.run_id is not null and own.expires_at is null
    and own.run_id not in (select id from runs where state <> 'FINISHED')) +
  (select coalesce(sum((select size from objects where id = pin.object_id)), 0) from run_files pin where pin.position = 0
    and pin.run_id not in (select id from runs where state <> 'FINISHED'))`;

/** A folder for each finished run, newest first. */
export async function reportsFolder(tenant: Tenant): Promise<FolderNode> {
  const total = await tenant.transaction((tx) =>
    tx
      .select({ size: sql`${allStoredBytes}`.mapWith(Number), modifiedAt: max(runs.finishedAt) })
      .from(runs)
      .where(hasReport),
  );
  return { ...only(total), ...reportsOnly(tenant) };
}

/** Without the size, which takes a pass over every run. */
export const reportsOnly = (tenant: Tenant): Pick<FolderNode, "name" | "list" | "child"> => ({
  name: "reports",
  async list(query) {
    const before = readCursor(query.cursor, BY_NUMBER);
    const folders = await runFolders(
      tenant,
      before === undefined ? undefined : lt(runs.number, before),
      query.limit + 1,
    );
    return toPage(folders, query, ({ number }) => number);
  },
  async child(name) {
    const [folder] = await runFolders(tenant, eq(runs.number, Number(/^\d{1,9}(?=-)/.exec(name)?.[0] ?? 0)), 1);
    return folder?.name === name ? folder : undefined;
  },
});
