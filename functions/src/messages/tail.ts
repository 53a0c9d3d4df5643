import type { MessageTail, TailPage } from "@tarpon/shared/contracts";
import { and, gt, inArray, isNull, max, not, or } from "drizzle-orm";
import { z } from "zod";
import { messageStreams } from "../db/schema/index.ts";
import { readCursor, writeCursor } from "../http/paging.ts";
import type { Tenant } from "../platform/platform.ts";
import { Findings, SEARCH_MILLIS } from "./findings.ts";
import { Selection, type Stream, withExtent } from "./selection.ts";

// A tail follows each stream by chunk, and not by time, so a message that reaches the store late is still shown.

const MAX_FOLLOWED_STREAMS = 2000;
const NEW_STREAMS_PER_REQUEST = 100;

const counter = z.int32().min(0);
const cursorSchema = z.object({
  /** The streams up to this position are either followed or done with. */
  after: z.int().min(0),
  /** Each stream's position, then the chunk and the index of its next message. */
  followed: z.array(z.tuple([z.int().min(0), counter, counter])).max(MAX_FOLLOWED_STREAMS),
});
type Cursor = z.output<typeof cursorSchema>;

const { position, closedAt, sealed, salvaged } = messageStreams;

const mayGrow = (stream: Stream) => !stream.closedAt || !(stream.sealed || stream.salvaged);

function startingNow(tenant: Tenant, { where }: Selection): Promise<Cursor> {
  return tenant.transaction(async (tx) => {
    const [latest] = await tx.select({ position: max(position) }).from(messageStreams);
    const after = latest?.position ?? 0;
    const growing = await tx
      .select({ position, chunks: messageStreams.chunks })
      .from(messageStreams)
      .where(and(where, not(gt(position, after)), or(isNull(closedAt), and(not(sealed), not(salvaged)))))
      .limit(MAX_FOLLOWED_STREAMS);
    return { after, followed: growing.map((stream) => [stream.position, stream.chunks, 0]) };
  });
}

async function streamsOf(tenant: Tenant, { where }: Selection, { after, followed }: Cursor) {
  const room = Math.min(NEW_STREAMS_PER_REQUEST, MAX_FOLLOWED_STREAMS - followed.length);
  const positions = followed.map(([each]) => each);
  const rows = await tenant.transaction((tx) =>
    tx
      .select()
      .from(messageStreams)
      .where(and(where, or(gt(position, after), inArray(position, positions))))
      .orderBy(position)
      .limit(followed.length + room),
  );
  return { streams: rows.map(withExtent), hasMore: rows.length === followed.length + room };
}

/** The matches stored since the cursor, each once. Without a cursor it only gives one, for the present. */
export async function tailMessages(tenant: Tenant, request: MessageTail, millis = SEARCH_MILLIS): Promise<TailPage> {
  const findings = new Findings(request.limit, millis);
  const selection = await Selection.of(tenant, request);
  const cursor = readCursor(request.cursor, cursorSchema);
  if (!cursor)
    return { items: [], gaps: [], nextCursor: writeCursor(await startingNow(tenant, selection)), caughtUp: true };

  const { streams, hasMore } = await streamsOf(tenant, selection, cursor);
  const next = new Map(cursor.followed.map(([stream, chunk, index]) => [stream, { chunk, index }]));
  const nextOf = ({ position }: Stream) => next.get(position) ?? { chunk: 0, index: 0 };
  const unread = streams
    .map((stream) => ({ ...stream, firstChunk: Math.max(stream.firstChunk, nextOf(stream).chunk) }))
    .filter(({ firstChunk, chunks }) => firstChunk < chunks)
    .sort((a, b) => a.firstAt - b.firstAt || a.position - b.position);
  let [hasMoved, isCut] = [false, false];
  for await (const step of selection.scan(false, undefined, unread)) {
    const [[, , chunk, index], earlier] = [step.place, nextOf(step.stream)];
    const distance = chunk - earlier.chunk || index - earlier.index;
    findings.noteHole(step);
    if (distance < 0) continue;
    isCut = findings.isFull && hasMoved;
    if (isCut) break;
    findings.take(step);
    next.set(step.stream.position, { chunk, index: step.message ? index + 1 : index });
    hasMoved ||= distance > 0 || step.message !== undefined;
  }
  if (!isCut) for (const { position, chunks } of unread) next.set(position, { chunk: chunks, index: 0 });

  const followed = streams
    .filter((stream) => mayGrow(stream) || Math.max(stream.firstChunk, nextOf(stream).chunk) < stream.chunks)
    .map((stream) => [stream.position, nextOf(stream).chunk, nextOf(stream).index]);
  const after = Math.max(cursor.after, ...streams.map((stream) => stream.position));
  const gaps = findings.gapsWith(streams.flatMap((stream) => selection.gapsIn(stream)));
  return { items: findings.items, gaps, nextCursor: writeCursor({ after, followed }), caughtUp: !isCut && !hasMore };
}
