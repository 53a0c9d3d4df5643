import { createHmac } from "node:crypto";
import type { NewBatch, Run } from "@tarpon/shared/contracts";
import { inArray } from "drizzle-orm";
import type { Sql } from "../db/database.ts";
import { runs } from "../db/schema/index.ts";
import { findUpload } from "../files/files.ts";
import { ApiError } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import { deriveKey, sha256 } from "../platform/secrets.ts";
import type { ObjectReader } from "./inputs.ts";
import { findRuns } from "./runs.ts";

export interface Idempotency {
  /** One for each run that the request makes. */
  keys: string[];
  requestHash: string;
}

/** Keyed, since the value may hold a password that could otherwise be guessed from its hash. */
export const fingerprint = ({ platform }: Tenant, value: unknown) =>
  createHmac("sha256", deriveKey(platform.masterKey, "fingerprints")).update(JSON.stringify(value)).digest("hex");

/** A retried job uploads its files again, so they count by their content. Its tags may name the attempt. */
export async function idempotencyOf(tenant: Tenant, read: ObjectReader, request: NewBatch) {
  const { idempotencyKey: key, matrices, dictionaries, environment, options, autostart } = request;
  if (key === undefined) return undefined;
  const byContent = async (input: { uploadId: string } | { id: string }) =>
    "uploadId" in input
      ? { ...input, uploadId: sha256((await read(await findUpload(tenant, input.uploadId))).bytes) }
      : input;
  const files = await Promise.all([...matrices, ...(dictionaries ?? [])].map(byContent));
  return {
    // No user's key holds a line break.
    keys: matrices.map((_, index) => (index ? `${key}\n${index}` : key)),
    requestHash: fingerprint(tenant, [files, environment, options, autostart]),
  };
}

/** Refuses a key that came with another request: the earlier run's pass would say nothing of this one. */
export async function runsOfRepeat(tx: Sql, idempotency: Idempotency | undefined): Promise<Run[] | undefined> {
  if (!idempotency) return undefined;
  const earlier = await tx
    .select({ id: runs.id, number: runs.number, requestHash: runs.requestHash })
    .from(runs)
    .where(inArray(runs.idempotencyKey, idempotency.keys));
  const other = earlier.find(({ requestHash }) => requestHash !== idempotency.requestHash);
  if (other) {
    throw new ApiError("conflict", `This idempotency key started run ${other.number}, with other files or options.`);
  }
  return earlier.length
    ? findRuns(
        tx,
        earlier.map(({ id }) => id),
      )
    : undefined;
}
