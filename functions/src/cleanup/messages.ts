import { CHUNKS_PER_WRITE, LAST_INDEX, type StoredHead } from "@tarpon/shared/storage";
import { and, eq, gt, inArray, isNotNull, lt, not, or, sql } from "drizzle-orm";
import { messageStreams, runs } from "../db/schema/index.ts";
import type { Turn } from "../jobs/turn.ts";
import { gapsOf, type StreamRow } from "../messages/streams.ts";
import type { Tenant } from "../platform/platform.ts";
import { type Cleaner, isEarlierAndUnfinished } from "./request.ts";

const STREAMS_PER_QUERY = 100;
const MINUTE_MICROS = 60_000_000;
const CHUNKS_PER_BATCH = 200;

const addressOf = ({ workspaceId, id }: StreamRow) => ({ workspaceId, streamId: id });

async function headsOf(
  { platform }: Tenant,
  stream: StreamRow,
  from: number,
  until: number,
  isWanted: (head: StoredHead) => boolean,
) {
  const heads: StoredHead[] = [];
  for await (const head of platform.storage.messages.read(addressOf(stream), { from, until, firstPage: 4 })) {
    if (!isWanted(head)) return { heads, next: head.number, isLast: true };
    if (heads.push(head) === CHUNKS_PER_BATCH) return { heads, next: head.number + 1, isLast: false };
  }
  return { heads, next: until, isLast: true };
}

/** Removes what a writer's last write left beyond its tally, or without a head. */
async function removeStrays(tenant: Tenant, stream: StreamRow): Promise<void> {
  const store = tenant.platform.storage.messages;
  const { heads } = await headsOf(tenant, stream, stream.chunks, LAST_INDEX, () => true);
  await store.remove(addressOf(stream), heads);
  const firstUnfinished = stream.sealed ? Math.max(0, stream.chunks - CHUNKS_PER_WRITE) : stream.chunks;
  for (let number = firstUnfinished; number < firstUnfinished + CHUNKS_PER_WRITE; number++) {
    await store.removeHeadless(addressOf(stream), number);
  }
}

/** Readers are turned away from chunks before they go, and whatever a crash leaves is found by the next turn. */
async function* trim(tenant: Tenant, stream: StreamRow, before: number): AsyncGenerator<number> {
  const store = tenant.platform.storage.messages;
  const isIt = eq(messageStreams.id, stream.id);
  const isOld = (head: StoredHead) => head.number < stream.firstChunk || head.lastAt < before;
  let from = 0;
  for (let isLast = false; !isLast; ) {
    const batch = await headsOf(tenant, stream, from, stream.chunks, isOld);
    const firstChunk = sql`greatest(${messageStreams.firstChunk}, ${batch.next})`;
    await tenant.transaction((tx) => tx.update(messageStreams).set({ firstChunk }).where(isIt));
    await store.remove(addressOf(stream), batch.heads);
    [from, isLast] = [batch.next, batch.isLast];
    if (batch.heads.length > 0) yield batch.heads.reduce((sum, { count }) => sum + count, 0);
  }
  const cleaned = { ...stream, cleanedBefore: before };
  const isSpent = stream.closedAt !== null && from >= stream.chunks && gapsOf(cleaned).length === 0;
  if (isSpent && !stream.complete) await removeStrays(tenant, stream);
  await tenant.transaction(async (tx) => {
    const cleanedBefore = sql`greatest(${messageStreams.cleanedBefore}, ${before})`;
    await tx.update(messageStreams).set({ cleanedBefore }).where(isIt);
    // A run's row stays, since it says how many messages the run stored.
    if (isSpent && !stream.runId)
      await tx
        .delete(messageStreams)
        .where(and(isIt, isNotNull(messageStreams.closedAt), eq(messageStreams.revision, stream.revision)));
  });
  yield 0;
}

function oldStreams(turn: Turn, cutoff: Date, after: number) {
  const { position, firstAt, lastAt, openedAt, closedAt, clockLead, cleanedBefore, scope } = messageStreams;
  const before = cutoff.getTime() * 1000;
  const end = sql`greatest(${lastAt}, extract(epoch from ${closedAt}) * 1000000 + greatest(${clockLead}, 0))`;
  // An earlier cleanup left nothing of it, not even a gap, and daily retention need not look again.
  const isDoneWith = sql`(${closedAt} is not null and ${cleanedBefore} > ${end} + ${MINUTE_MICROS})`;
  const mayHoldOld = and(or(lt(firstAt, before), lt(openedAt, cutoff)), lt(cleanedBefore, before), not(isDoneWith));
  return turn.tenant.transaction((tx) => {
    const scopesInUse = tx.select({ scope: runs.scope }).from(runs).where(isEarlierAndUnfinished(turn));
    return tx
      .select({ stream: messageStreams, isNeeded: inArray(scope, scopesInUse).mapWith(Boolean) })
      .from(messageStreams)
      .where(and(gt(position, after), mayHoldOld))
      .orderBy(position)
      .limit(STREAMS_PER_QUERY);
  });
}

/** A run may count its environment's stored messages, so those wait for the runs that came before the cleanup. */
export const cleanMessages: Cleaner = async function* (turn, cutoff, wait) {
  for (let after = 0; ; ) {
    const batch = await oldStreams(turn, cutoff, after);
    for (const { stream, isNeeded } of batch) {
      after = stream.position;
      if (isNeeded) wait("Waiting for earlier runs to finish, since they may search these messages.");
      else if (stream.closedAt && !stream.sealed && !stream.salvaged)
        wait("Waiting for a lost runner's messages to be counted.");
      else yield* trim(turn.tenant, stream, cutoff.getTime() * 1000);
    }
    if (batch.length < STREAMS_PER_QUERY) return;
  }
};
