import type { IdleStream, MessageTally } from "@tarpon/shared/contracts";
import { and, eq, isNull, sql } from "drizzle-orm";
import { NOW, type Sql } from "../db/database.ts";
import { messageStreams } from "../db/schema/index.ts";
import { found } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";

/** Requests can arrive out of order, and a tally only grows. */
export const recordTally = (tx: Sql, streamId: string, { chunks, stored, lost }: MessageTally, complete = false) =>
  tx
    .update(messageStreams)
    .set({
      chunks: sql`greatest(${messageStreams.chunks}, ${chunks})`,
      stored: sql`greatest(${messageStreams.stored}, ${stored})`,
      lost: sql`greatest(${messageStreams.lost}, ${lost})`,
      complete,
    })
    .where(eq(messageStreams.id, streamId));

/** For when the workspace's runner is replaced: its open streams end here, incomplete. */
export const closeIdleStreams = (tx: Sql) =>
  tx
    .update(messageStreams)
    .set({ closedAt: NOW })
    .where(and(isNull(messageStreams.runId), isNull(messageStreams.closedAt)));

/** Indexes what an environment's services exchange between two runs. It needs no lease, so it touches no run's stream. */
export function recordIdleStream(tenant: Tenant, id: string, { scope, messages, closed }: IdleStream): Promise<void> {
  const isIt = and(eq(messageStreams.id, id), eq(messageStreams.scope, scope), isNull(messageStreams.runId));
  return tenant.transaction(async (tx) => {
    await tx.insert(messageStreams).values({ id, scope }).onConflictDoNothing();
    const [stream] = await tx.select().from(messageStreams).where(isIt).for("no key update");
    if (found(stream, "message stream").closedAt) return;
    await recordTally(tx, id, messages, closed && messages.lost === 0);
    if (!closed) return;
    if (messages.chunks + messages.lost === 0) await tx.delete(messageStreams).where(isIt);
    else await tx.update(messageStreams).set({ closedAt: NOW }).where(isIt);
  });
}
