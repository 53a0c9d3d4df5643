import type { Gap, IdleStream, MessageTally, StoragePolicy } from "@tarpon/shared/contracts";
import { and, eq, isNull, lte, ne, type SQL, sql } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { NOW, type Sql } from "../db/database.ts";
import { environments, messageStreams } from "../db/schema/index.ts";
import { found } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import { findRunnerRow } from "../runner/runners.ts";
import { readSettings } from "../settings/settings.ts";

export type StreamRow = typeof messageStreams.$inferSelect;

/** For the error in `clockLead`, which is the time that a request takes to arrive. */
const CLOCK_MARGIN_MICROS = 500_000;
const NOW_MICROS = sql`(extract(epoch from now()) * 1000000)::bigint`;

const onRunnersClock = ({ clockLead }: StreamRow, time: Date) => time.getTime() * 1000 + (clockLead ?? 0);

/** Whatever its writer had not yet stored came after this. */
export const storedUntil = (stream: StreamRow) =>
  stream.lastAt ?? Math.max(0, onRunnersClock(stream, stream.openedAt) - CLOCK_MARGIN_MICROS);

/** Those that its writer declared, and the end of a stream that its writer never closed. */
export function gapsOf(stream: StreamRow): Gap[] {
  const { sealed, closedAt, gaps, cleanedBefore } = stream;
  if (sealed || !closedAt) return gaps.filter(({ to }) => to >= cleanedBefore);
  const from = storedUntil(stream);
  const to = Math.max(from, closedAt.getTime() * 1000, onRunnersClock(stream, closedAt)) + CLOCK_MARGIN_MICROS;
  return [...gaps, { reason: "runnerLost", from, to } as const].filter((gap) => gap.to >= cleanedBefore);
}

export const originOf = ({ runId, scope }: StreamRow) => ({ runId, environmentId: scope === runId ? null : scope });

/** Passes over a tally that a later one has overtaken. `isFinal`: the writer has closed the stream. */
export async function recordTally(tx: Sql, streamId: string, tally: MessageTally, isFinal = false): Promise<void> {
  const { revision = 0, clock, chunks, stored, lost, firstAt, lastAt, gaps } = tally;
  await tx
    .update(messageStreams)
    .set({
      revision,
      chunks: sql`greatest(${messageStreams.chunks}, ${chunks})`,
      stored: sql`greatest(${messageStreams.stored}, ${stored})`,
      lost,
      firstAt: sql`least(${messageStreams.firstAt}, ${firstAt ?? null}::bigint)`,
      lastAt: sql`greatest(${messageStreams.lastAt}, ${lastAt ?? null}::bigint)`,
      gaps,
      // The quickest request gives the truest reading.
      clockLead: sql`greatest(${messageStreams.clockLead}, ${clock ?? null}::bigint - ${NOW_MICROS})`,
      sealed: isFinal,
      complete: isFinal && lost === 0,
    })
    .where(and(eq(messageStreams.id, streamId), lte(messageStreams.revision, revision)));
}

const cutShort = (tx: Sql, which: SQL | undefined) =>
  tx
    .update(messageStreams)
    .set({ closedAt: NOW })
    .where(and(isNull(messageStreams.runId), isNull(messageStreams.closedAt), which));

/** For when a runner's process is gone or replaced: its open streams end here, each with a gap. */
export const closeIdleStreams = (tx: Sql, runnerId: string) => cutShort(tx, eq(messageStreams.runnerId, runnerId));

export async function readStoragePolicy(tx: Sql): Promise<StoragePolicy> {
  const { excludedMessages, storeAdminMessages, storageQueueMegabytes } = await readSettings(tx);
  return { excludedMessages, storeAdminMessages, storageQueueMegabytes };
}

async function openIdleStream(tx: Sql, id: string, runnerId: string, scope: string): Promise<void> {
  await lockWorkspace(tx);
  const [environment] = await tx.select().from(environments).where(eq(environments.id, scope));
  const runner = await findRunnerRow(tx, found(environment, "environment").runnerId);
  // Or one runner could plant messages for another's `retrieve` to find.
  found(runner.id === runnerId ? environment : undefined, "environment");
  await tx.insert(messageStreams).values({ id, runnerId, scope }).onConflictDoNothing();
  // One process holds an environment at a time, so an earlier holder is gone.
  await cutShort(
    tx,
    and(eq(messageStreams.scope, scope), eq(messageStreams.runnerId, runnerId), ne(messageStreams.id, id)),
  );
}

/** Indexes what an environment's services exchange between runs. It needs no lease, so it touches no run's stream. */
export function recordIdleStream(
  tenant: Tenant,
  runnerId: string,
  id: string,
  told: IdleStream,
): Promise<StoragePolicy> {
  const { scope, messages, closed } = told;
  const isIt = and(eq(messageStreams.id, id), eq(messageStreams.scope, scope), eq(messageStreams.runnerId, runnerId));
  return tenant.transaction(async (tx) => {
    if ((await tx.$count(messageStreams, eq(messageStreams.id, id))) === 0)
      await openIdleStream(tx, id, runnerId, scope);
    const [stream] = await tx
      .select()
      .from(messageStreams)
      .where(and(isIt, isNull(messageStreams.runId)))
      .for("no key update");
    if (!found(stream, "message stream").sealed) {
      await recordTally(tx, id, messages, closed);
      // A runner that was given up for lost has spoken after all, so its stream goes on.
      await tx
        .update(messageStreams)
        .set({ closedAt: closed ? NOW : null, salvaged: false })
        .where(isIt);
      const isEmpty = messages.chunks + messages.lost === 0 && !messages.gaps?.length;
      if (closed && isEmpty) await tx.delete(messageStreams).where(and(isIt, eq(messageStreams.chunks, 0)));
    }
    return readStoragePolicy(tx);
  });
}
