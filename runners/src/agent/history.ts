import { type MessageStream, messageStreamSchema, pageSchema } from "@tarpon/shared/contracts";
import type { Problem } from "@tarpon/shared/problems";
import type { MessageRecord } from "@tarpon/shared/report";
import { type Chunk, unpackChunk } from "@tarpon/shared/storage";
import type { HistoryQuery, MessageHistory } from "../engine/index.ts";
import type { Lease } from "./lease.ts";
import type { Session } from "./session.ts";

const streamsAnswer = pageSchema(messageStreamSchema);

async function earlierStreams(lease: Lease, fromMicros: number): Promise<MessageStream[]> {
  const streams: MessageStream[] = [];
  let cursor: string | undefined;
  do {
    const page = await lease.call("history", { fromMicros: Math.max(0, fromMicros), cursor }, streamsAnswer);
    streams.push(...page.items);
    cursor = page.nextCursor ?? undefined;
  } while (cursor);
  return streams;
}

const mayHold = (chunk: Chunk, { service, name, fromMicros, toMicros }: Required<HistoryQuery>) =>
  chunk.lastAt >= fromMicros &&
  chunk.firstAt <= toMicros &&
  (chunk.services?.includes(service) ?? true) &&
  (chunk.names?.includes(name) ?? true);

const matches = (message: MessageRecord, { service, name, fromMicros, toMicros }: Required<HistoryQuery>) =>
  message.service === service && message.name === name && message.at >= fromMicros && message.at <= toMicros;

const GAP: Problem = {
  severity: "warning",
  message:
    "A row searched stored messages, and some from before this run may be missing: a runner was lost, or could not store them. Set #from_timestamp to search only after that.",
};

/** The messages that the environment stored before this run. */
export class StoredHistory implements MessageHistory {
  warnings: Problem[] = [];

  constructor(
    private readonly session: Session,
    private readonly lease: Lease,
    /** Resolves once the messages just before the run are stored too. */
    private readonly caughtUp: Promise<void> | undefined,
  ) {}

  async *search({ service, name, fromMicros = 0, toMicros = Number.POSITIVE_INFINITY }: HistoryQuery) {
    const { storage, workspaceId } = this.session;
    const query = { service, name, fromMicros, toMicros };
    await this.caughtUp;
    for (const { id: streamId, chunks: until, complete } of (await earlierStreams(this.lease, fromMicros)).reverse()) {
      if (!complete) this.warnings = [GAP];
      for await (const chunk of storage.messages.read({ workspaceId, streamId }, { until, newestFirst: true })) {
        if (mayHold(chunk, query)) yield* (await unpackChunk(chunk)).filter((each) => matches(each, query)).reverse();
      }
    }
  }
}
