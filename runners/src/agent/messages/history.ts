import { GAP_REASONS, type Gap, historyPageSchema, type MessageStream } from "@tarpon/shared/contracts";
import { formatMicros, type Group, type Rule } from "@tarpon/shared/query";
import type { MessageRecord } from "@tarpon/shared/report";
import { searchStreams } from "@tarpon/shared/storage";
import type { HistoryQuery, MessageHistory } from "../../engine/index.ts";
import { nowMicros } from "../../services/index.ts";
import type { Lease } from "../lease.ts";
import type { Session } from "../session.ts";
import type { MessageWriter } from "./message-writer.ts";
import { OpenStreams } from "./open-streams.ts";

function conditionOf(service: string, name: string, from: number, to: number): Group {
  const rule = (subject: Rule["subject"], operator: Rule["operator"], ...texts: string[]): Rule => ({
    kind: "rule",
    subject,
    operator,
    values: texts.map((text) => ({ type: "text", text })),
  });
  const conditions = [
    rule({ column: "msg_service" }, "=", service),
    rule({ column: "msg_name" }, "=", name),
    rule({ column: "msg_timestamp" }, "BETWEEN", formatMicros(from), formatMicros(to)),
  ];
  return { kind: "group", join: "AND", conditions };
}

function gapError({ service, name }: HistoryQuery, { reason, from, to }: Gap): Error {
  const after = formatMicros(Math.ceil((to + 1) / 1000) * 1000).replace("000Z", "");
  return new Error(
    `The ${name} messages that "${service}" stored from ${formatMicros(from)} to ${formatMicros(to)} may be incomplete, ` +
      `since ${GAP_REASONS[reason]}, so this row cannot be judged. Set #from_timestamp to ${after} (UTC) or later, ` +
      "or clean up the messages older than that.",
  );
}

/** Our own writers know more than they have yet told the API. */
function asWritten(stream: MessageStream, { tally }: MessageWriter): MessageStream {
  const { chunks, firstAt = 0, lastAt = 0, gaps = [] } = tally;
  const gapsSinceCleanup = gaps.filter(({ to }) => to >= stream.cleanedBefore);
  return { ...stream, chunks, firstAt, lastAt, gaps: gapsSinceCleanup, openSince: undefined };
}

/** The messages that the environment stored outside this run. */
export class StoredHistory implements MessageHistory {
  constructor(
    private readonly session: Session,
    private readonly lease: Lease,
    private readonly run: { runId: string; scope: string },
  ) {}

  /** Throws on coming to a time for which a match may be missing. */
  async *search(query: HistoryQuery): AsyncGenerator<MessageRecord> {
    const { service, name } = query;
    const to = Math.min(query.toMicros ?? Number.POSITIVE_INFINITY, Number.MAX_SAFE_INTEGER);
    const { streams, from } = await this.streamsSince(
      Math.min(Math.max(0, query.fromMicros ?? 0), Number.MAX_SAFE_INTEGER),
    );
    if (from > to) return;
    const [latestGap] = streams
      // Another process holds it open, and has either died or not told all.
      .flatMap(({ gaps, openSince }): Gap[] =>
        openSince === undefined
          ? gaps
          : [...gaps, { reason: "runnerLost", from: openSince, to: Math.max(openSince, nowMicros()) }],
      )
      .filter(
        (gap) =>
          gap.from <= to && gap.to >= from && (gap.service ?? service) === service && (gap.name ?? name) === name,
      )
      .sort((a, b) => b.to - a.to);
    const { storage, workspaceId } = this.session;
    const request = {
      store: storage.messages,
      workspaceId,
      query: conditionOf(service, name, from, to),
      newestFirst: true,
    };
    const inOrder = streams
      .filter(({ firstChunk, chunks, firstAt, lastAt }) => firstChunk < chunks && firstAt <= to && lastAt >= from)
      .sort((a, b) => b.lastAt - a.lastAt || b.position - a.position);
    for await (const { place, message, hole } of searchStreams(request, inOrder)) {
      if (latestGap && (message?.at ?? place[0]) <= latestGap.to) break;
      if (hole) throw gapError(query, { reason: "missing", ...hole });
      if (message) yield message;
    }
    if (latestGap) throw gapError(query, latestGap);
  }

  private async streamsSince(fromMicros: number): Promise<{ streams: MessageStream[]; from: number }> {
    const writers = OpenStreams.of(this.session).writersIn(this.run.scope);
    writers.delete(this.run.runId);
    const caughtUp = await Promise.all([...writers.values()].map((writer) => writer.catchUp(this.session.leaseMillis)));
    if (caughtUp.includes(false)) throw new Error("The messages from just before this run are not stored yet.");
    const streams: MessageStream[] = [];
    let [from, cursor] = [fromMicros, undefined as string | undefined];
    do {
      const page = await this.lease.call("history", { fromMicros, cursor }, historyPageSchema);
      for (const stream of page.items) {
        const writer = writers.get(stream.id);
        streams.push(writer ? asWritten(stream, writer) : stream);
      }
      from = Math.max(from, page.keptFrom);
      cursor = page.nextCursor ?? undefined;
    } while (cursor);
    return { streams, from };
  }
}
