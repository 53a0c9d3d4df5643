import { capturePartName } from "@tarpon/shared/contracts";
import { and, eq, isNull, sql } from "drizzle-orm";
import type { Sql } from "../db/database.ts";
import { objects } from "../db/schema/index.ts";
import { ApiError } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";

/** S3 takes tens of milliseconds over each part, and a part has 4 MB at most. */
const PARTS_AT_ONCE = 8;

/** For a query of `runs`. Null without a capture. */
export const captureBytes = sql<number | null>`(select sum(part.size) from objects part
  where part.run_id = runs.id and part.kind = 'capture' and part.expires_at is null)`.mapWith(Number);

const partsOf = (tx: Sql, runId: string) =>
  tx
    .select({ name: objects.name, key: objects.key })
    .from(objects)
    .where(and(eq(objects.runId, runId), eq(objects.kind, "capture"), isNull(objects.expiresAt)));

export async function refuseIfNoCapture(tx: Sql, runId: string): Promise<void> {
  const [part] = await partsOf(tx, runId).limit(1).for("share");
  if (!part) throw new ApiError("not_found", "The run has no traffic capture, or it was cleaned up.");
}

/** Only the last part may be missing: its runner died between reserving and writing it. */
export async function* captureOf(tenant: Tenant, runId: string): AsyncGenerator<Uint8Array> {
  const parts = await tenant.transaction((tx) => partsOf(tx, runId));
  const keys = new Map(parts.map(({ name, key }) => [name, key]));
  const read = (number: number) => {
    const key = keys.get(capturePartName(number));
    return key === undefined ? undefined : tenant.platform.storage.objects.get(key);
  };
  for (let first = 1; first <= keys.size; first += PARTS_AT_ONCE) {
    const count = Math.min(PARTS_AT_ONCE, keys.size - first + 1);
    const batch = await Promise.all(Array.from({ length: count }, (_, index) => read(first + index)));
    for (const [index, bytes] of batch.entries()) {
      if (bytes) yield bytes;
      else if (first + index < keys.size) {
        throw new ApiError("not_found", `Part ${first + index} of the traffic capture is missing.`);
      }
    }
  }
  await tenant.transaction((tx) => refuseIfNoCapture(tx, runId));
}
