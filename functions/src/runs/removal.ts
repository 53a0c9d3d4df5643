import { and, eq, inArray, isNull, type SQL, sql } from "drizzle-orm";
import { NOW, type Sql } from "../db/database.ts";
import { objects, runFiles, runs } from "../db/schema/index.ts";
import { ApiError } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import { findRunRow, isListed } from "./runs.ts";

const RUNS_PER_BATCH = 1000;

export interface Deletion {
  /** The report stays within reach of statistics and the file browser, until a cleanup takes it. */
  keepReport: boolean;
}

/** Their objects expire, and the sweeper takes them out of S3. Returns how many still had a report. */
export async function removeReports(tx: Sql, runIds: string[]): Promise<number> {
  const marked = await tx
    .update(runs)
    .set({ reportRemovedAt: NOW })
    .where(and(inArray(runs.id, runIds), isNull(runs.reportRemovedAt)))
    .returning({ id: runs.id });
  const ids = marked.map(({ id }) => id);
  // One that is being rendered expires already, and late enough for its writer to end.
  await tx
    .update(objects)
    .set({ expiresAt: sql`coalesce(${objects.expiresAt}, now())` })
    .where(inArray(objects.runId, ids));
  await tx.delete(runFiles).where(inArray(runFiles.runId, ids));
  return ids.length;
}

async function deleteBatch(tx: Sql, which: SQL | undefined, { keepReport }: Deletion): Promise<number> {
  const batch = await tx
    .select({ id: runs.id, bigButtonId: runs.bigButtonId })
    .from(runs)
    .where(and(eq(runs.state, "FINISHED"), isListed, which))
    .limit(RUNS_PER_BATCH);
  const ids = batch.map(({ id }) => id);
  await tx.update(runs).set({ deletedAt: NOW }).where(inArray(runs.id, ids));
  // The report of a Big Button's run belongs to its zip, and jobs delete all runs as a matter of routine.
  const loose = batch.filter(({ bigButtonId }) => !bigButtonId).map(({ id }) => id);
  if (!keepReport) await removeReports(tx, loose);
  return ids.length;
}

/** Takes a run out of the lists. Its verdicts stay in the statistics and in its Big Button. Returns its number. */
export function deleteRun(tenant: Tenant, id: string, deletion: Deletion): Promise<number> {
  return tenant.transaction(async (tx) => {
    const { number, state, deletedAt } = await findRunRow(tx, id);
    if (deletedAt) throw new ApiError("not_found", `Run ${number} is deleted already.`);
    if (state !== "FINISHED") throw new ApiError("conflict", `Run ${number} has not finished. Stop it first.`);
    await deleteBatch(tx, eq(runs.id, id), deletion);
    return number;
  });
}

/** Yields the size of each batch, so that a caller can stop in time. */
export async function* deleteFinishedRuns(tenant: Tenant, deletion: Deletion): AsyncGenerator<number> {
  for (let count = RUNS_PER_BATCH; count === RUNS_PER_BATCH; ) {
    count = await tenant.transaction((tx) => deleteBatch(tx, undefined, deletion));
    yield count;
  }
}
