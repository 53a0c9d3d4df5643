import { type Job, MAX_UNFINISHED_JOBS, type Page, type PageQuery } from "@tarpon/shared/contracts";
import { and, desc, eq, gt, isNull, lt, not, sql } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { NOW, only, type Sql } from "../db/database.ts";
import { jobs, objects } from "../db/schema/index.ts";
import { downloadUrl, type StoredObject } from "../files/files.ts";
import { ApiError, found } from "../http/errors.ts";
import { BY_POSITION, readCursor, toBoundedPage } from "../http/paging.ts";
import type { Tenant } from "../platform/platform.ts";

export type JobRow = typeof jobs.$inferSelect;

function present({ job, file }: { job: JobRow; file: StoredObject | null }): Job {
  const { id, kind, description, state, counts, notes, error } = job;
  const times = { createdAt: job.createdAt.toISOString(), finishedAt: job.finishedAt?.toISOString() ?? null };
  return {
    id,
    kind,
    description,
    state,
    counts,
    notes,
    error,
    file: file && { name: file.name, size: file.size },
    ...times,
  };
}

const selectJobs = (tx: Sql) =>
  tx
    .select({ job: jobs, file: objects })
    .from(jobs)
    .leftJoin(objects, and(eq(objects.id, jobs.objectId), gt(objects.expiresAt, NOW)));

const rowOf = async (tenant: Tenant, id: string) =>
  found((await tenant.transaction((tx) => selectJobs(tx).where(eq(jobs.id, id))))[0], "job");

export async function addJob(
  tx: Sql,
  job: Pick<typeof jobs.$inferInsert, "kind" | "description" | "request" | "isRoutine">,
) {
  await lockWorkspace(tx);
  const unfinished = await tx.$count(jobs, and(isNull(jobs.finishedAt), not(jobs.isRoutine), eq(jobs.kind, job.kind)));
  if (!job.isRoutine && unfinished >= MAX_UNFINISHED_JOBS) {
    throw new ApiError(
      "limit_reached",
      `${MAX_UNFINISHED_JOBS} jobs of this kind are unfinished. Wait for one to end.`,
    );
  }
  return present({ job: only(await tx.insert(jobs).values(job).returning()), file: null });
}

export const findJob = async (tenant: Tenant, id: string): Promise<Job> => present(await rowOf(tenant, id));

export async function listJobs(tenant: Tenant, query: PageQuery & { kind?: Job["kind"] }): Promise<Page<Job>> {
  const before = readCursor(query.cursor, BY_POSITION) ?? Number.MAX_SAFE_INTEGER;
  const rows = await tenant.transaction((tx) =>
    selectJobs(tx)
      .where(and(lt(jobs.position, before), query.kind && eq(jobs.kind, query.kind)))
      .orderBy(desc(jobs.position))
      .limit(query.limit + 1),
  );
  const { items, nextCursor } = toBoundedPage(rows, query, ({ job }) => job.position);
  return { items: items.map(present), nextCursor };
}

export async function jobFileUrl(tenant: Tenant, id: string): Promise<string> {
  const { job, file } = await rowOf(tenant, id);
  if (!job.finishedAt) throw new ApiError("conflict", "The job has not finished, so it has no file yet.");
  if (!file) throw new ApiError("not_found", "The job made no file, or its file has expired.");
  return downloadUrl(tenant, file);
}

/** The id of a job that has yet to finish this very request. */
export async function unfinishedJobOf(tx: Sql, kind: Job["kind"], request: object): Promise<string | undefined> {
  const isSame = sql`${jobs.request}::text = ${JSON.stringify(request)}`;
  const [job] = await tx
    .select({ id: jobs.id })
    .from(jobs)
    .where(and(eq(jobs.kind, kind), isNull(jobs.finishedAt), isSame))
    .limit(1);
  return job?.id;
}
