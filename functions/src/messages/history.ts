import type { HistoryPage, MessageStream } from "@tarpon/shared/contracts";
import { and, eq, gt, gte, isNotNull, isNull, lte, ne, not, or, sql } from "drizzle-orm";
import type { CleanupRequest } from "../cleanup/request.ts";
import type { Sql } from "../db/database.ts";
import { jobs, messageStreams, runs } from "../db/schema/index.ts";
import { BY_POSITION, readCursor, toBoundedPage } from "../http/paging.ts";
import type { RunRow } from "../runs/runs.ts";
import { gapsOf, type StreamRow, storedUntil } from "./streams.ts";

const STREAMS_PER_PAGE = { limit: 500 };

function present(stream: StreamRow, isInGoodHands: boolean): MessageStream {
  const { id, position, firstChunk, chunks, firstAt, lastAt, cleanedBefore, closedAt } = stream;
  const extent = { id, position, firstChunk, chunks, firstAt: firstAt ?? 0, lastAt: lastAt ?? 0 };
  return {
    ...extent,
    cleanedBefore,
    gaps: gapsOf(stream),
    openSince: closedAt || isInGoodHands ? undefined : storedUntil(stream),
  };
}

/** A cleanup waits only for the runs that were queued before it. To later ones, its work is already done. */
async function keptFrom(tx: Sql, run: RunRow): Promise<number> {
  const wasUnfinished = or(isNull(jobs.finishedAt), gte(jobs.finishedAt, run.createdAt));
  const queuedAt = sql`(select created_at from runs where id = ${run.id})`;
  const cleanups = await tx
    .select({ request: jobs.request })
    .from(jobs)
    .where(and(eq(jobs.kind, "cleanup"), lte(jobs.createdAt, queuedAt), wasUnfinished));
  const cutoffs = cleanups.map(({ request }) => (request as CleanupRequest).cutoffs.messages ?? 0);
  return Math.max(0, ...cutoffs) * 1000;
}

/** The other streams of the run's environment that may hold, or lack, a message from that time on. */
export async function historyOf(
  tx: Sql,
  run: RunRow,
  { fromMicros, cursor }: { fromMicros: number; cursor?: string },
): Promise<HistoryPage> {
  const { id, scope, position, lastAt, complete, gaps } = messageStreams;
  const mayMatter = or(gte(lastAt, fromMicros), not(complete), sql`json_array_length(${gaps}) > 0`);
  const rows = await tx
    .select()
    .from(messageStreams)
    .where(and(eq(scope, run.scope), ne(id, run.id), gt(position, readCursor(cursor, BY_POSITION) ?? 0), mayMatter))
    .orderBy(position)
    .limit(STREAMS_PER_PAGE.limit + 1);
  // The asking process holds these too, and they share no service with its run.
  const beside = await tx
    .select({ id: runs.id })
    .from(runs)
    .where(and(eq(runs.state, "RUNNING"), sql`${runs.runnerId} = ${run.runnerId}`, isNotNull(runs.leaseHash)));
  const streams = rows.map((row) =>
    present(
      row,
      beside.some((other) => other.id === row.id),
    ),
  );
  const page = toBoundedPage(streams, STREAMS_PER_PAGE, (stream) => stream.position);
  return { ...page, keptFrom: await keptFrom(tx, run) };
}
