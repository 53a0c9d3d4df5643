import { randomUUID } from "node:crypto";
import { objectKeys } from "@tarpon/shared/storage";
import { eq } from "drizzle-orm";
import { fromNow, only } from "../db/database.ts";
import { objects } from "../db/schema/index.ts";
import { type StoredObject, UNUSED_OBJECT_MILLIS } from "../files/files.ts";
import { ApiError } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import { checkQuota } from "../quotas/quotas.ts";
import type { JobRow } from "./jobs.ts";

/** Inside the 15 minutes that a Lambda may run. */
export const MAX_TURN_MILLIS = 10 * 60_000;
/** Past this a zip would need 64-bit sizes. */
export const MAX_JOB_FILE_BYTES = 4_000_000_000;
const FILE_KEPT_MILLIS = 24 * 3_600_000;

/** With `againInMillis`, the job is not done and wants another turn. */
export type TurnResult = { objectId?: string; againInMillis?: number };

/** Must be safe to repeat from its start. An `ApiError` ends the job; any other error is tried again. */
export type JobHandler = (turn: Turn) => Promise<TurnResult>;

/** The object is indexed first and always expires, so a writer that dies leaves nothing for good. */
export async function storeDownload(
  tenant: Tenant,
  name: string,
  contents: AsyncIterable<string | Uint8Array>,
): Promise<StoredObject> {
  const id = randomUUID();
  const key = objectKeys.jobResult(tenant.workspaceId, id);
  await tenant.transaction(async (tx) => {
    await checkQuota(tx, "fileBytes");
    await tx
      .insert(objects)
      .values({ id, key, kind: "download", name, size: 0, expiresAt: fromNow(UNUSED_OBJECT_MILLIS) });
  });
  const size = await tenant.platform.storage.objects.putStream(key, contents);
  const kept = { size, expiresAt: fromNow(FILE_KEPT_MILLIS) };
  return only(await tenant.transaction((tx) => tx.update(objects).set(kept).where(eq(objects.id, id)).returning()));
}

/** One worker's time with a job. */
export class Turn {
  readonly request: unknown;
  counts: Record<string, number>;
  notes: string[] = [];
  private readonly startedAt = performance.now();

  constructor(
    readonly tenant: Tenant,
    readonly job: JobRow,
    /** Aborts when the worker must stop, or the job has passed to another. */
    private readonly signal: AbortSignal,
  ) {
    this.request = job.request;
    this.counts = { ...job.counts };
  }

  get millis(): number {
    return performance.now() - this.startedAt;
  }

  count(what: string, more: number): void {
    this.counts[what] = (this.counts[what] ?? 0) + more;
  }

  /** Call it between any two pieces of work. */
  checkTime(): void {
    this.signal.throwIfAborted();
    if (this.millis < MAX_TURN_MILLIS) return;
    throw new ApiError(
      "limit_reached",
      `This takes more than ${MAX_TURN_MILLIS / 60_000} minutes. Ask for less at a time.`,
    );
  }

  async writeFile(name: string, contents: AsyncIterable<string | Uint8Array>): Promise<TurnResult> {
    this.counts = {};
    return { objectId: (await storeDownload(this.tenant, name, this.bounded(contents))).id };
  }

  private async *bounded(contents: AsyncIterable<string | Uint8Array>): AsyncGenerator<string | Uint8Array> {
    let size = 0;
    for await (const piece of contents) {
      this.checkTime();
      size += Buffer.byteLength(piece);
      if (size > MAX_JOB_FILE_BYTES) {
        throw new ApiError("too_large", `The file would pass ${MAX_JOB_FILE_BYTES / 1e9} GB. Ask for less at a time.`);
      }
      yield piece;
    }
  }
}
