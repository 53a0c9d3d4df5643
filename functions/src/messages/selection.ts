import { type DeclaredGap, MAX_DECLARED_GAPS, type MessageSelection } from "@tarpon/shared/contracts";
import { type Group, parseQuery, QueryError, type TimeRange, timeRangeOf } from "@tarpon/shared/query";
import { type Place, type ScanStep, type StreamExtent, searchStreams } from "@tarpon/shared/storage";
import { and, asc, desc, eq, gt, gte, lt, lte, not, type SQL, sql } from "drizzle-orm";
import { messageStreams } from "../db/schema/index.ts";
import { findEnvironment } from "../environments/environments.ts";
import { ApiError } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import { findRun } from "../runs/runs.ts";
import { gapsOf, originOf, type StreamRow } from "./streams.ts";

export type Stream = StreamRow & StreamExtent;

const STREAMS_PER_QUERY = 200;

export const withExtent = (row: StreamRow): Stream => ({ ...row, firstAt: row.firstAt ?? 0, lastAt: row.lastAt ?? 0 });

const inMicros = (time: number) => Math.min(Math.max(time, 0), Number.MAX_SAFE_INTEGER);

function readQuery(text: string): Group {
  try {
    return parseQuery(text);
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    const lines = text.slice(0, error.start).split("\n");
    const place = { line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
    throw new ApiError("invalid_input", error.message, [{ severity: "error", ...place, message: error.reason }]);
  }
}

/** The messages that a request asks about. */
export class Selection {
  readonly times: TimeRange;
  /** Which streams. */
  readonly where: SQL | undefined;

  private constructor(
    private readonly tenant: Tenant,
    private readonly request: MessageSelection,
    private readonly query: Group,
  ) {
    const { environmentId, runId } = request;
    this.times = timeRangeOf(query);
    this.where = and(
      environmentId ? eq(messageStreams.scope, environmentId.toLowerCase()) : undefined,
      runId ? eq(messageStreams.runId, runId) : undefined,
    );
  }

  /** Refuses a faulty query, and a run or environment that does not exist. */
  static async of(tenant: Tenant, request: MessageSelection): Promise<Selection> {
    const { environmentId, runId } = request;
    const query = readQuery(request.query);
    if (environmentId) await tenant.transaction((tx) => findEnvironment(tx, environmentId));
    if (runId) await tenant.transaction((tx) => findRun(tx, runId));
    return new Selection(tenant, request, query);
  }

  scan(newestFirst: boolean, from?: Place, streams?: Stream[]): AsyncGenerator<ScanStep<Stream>> {
    const { platform, workspaceId } = this.tenant;
    const request = { store: platform.storage.messages, workspaceId, query: this.query, newestFirst, from };
    return searchStreams(request, streams ?? this.streams(newestFirst, from?.[0]));
  }

  /** Those of the stream's gaps where a match could be. What the settings left out was never meant to be here. */
  gapsIn(stream: StreamRow): DeclaredGap[] {
    const gaps = gapsOf(stream).filter(({ reason }) => reason !== "excluded");
    const { firstAt, lastAt, firstChunk, cleanedBefore } = stream;
    if (this.request.runId && firstChunk > 0) {
      gaps.push({ reason: "cleanedUp", from: firstAt ?? 0, to: Math.min(lastAt ?? 0, cleanedBefore) });
    }
    return gaps
      .filter(({ from, to }) => from <= this.times.to && to >= this.times.from)
      .map((gap) => ({ ...gap, ...originOf(stream) }));
  }

  /** Those of the latest streams, where there are too many. */
  async gaps(): Promise<DeclaredGap[]> {
    const gaps: DeclaredGap[] = [];
    const mayHaveGaps = this.request.runId ? undefined : not(messageStreams.complete);
    for (let before = Number.MAX_SAFE_INTEGER; gaps.length < MAX_DECLARED_GAPS; ) {
      const rows = await this.select(
        and(mayHaveGaps, lt(messageStreams.position, before)),
        desc(messageStreams.position),
      );
      gaps.push(...rows.flatMap((row) => this.gapsIn(row)));
      if (rows.length < STREAMS_PER_QUERY) break;
      before = rows.at(-1)?.position ?? 0;
    }
    return gaps.slice(0, MAX_DECLARED_GAPS);
  }

  private async *streams(newestFirst: boolean, resumedAt?: number): AsyncGenerator<Stream> {
    const { firstAt, lastAt, position, chunks, firstChunk } = messageStreams;
    const from = Math.max(this.times.from, newestFirst ? 0 : (resumedAt ?? 0));
    const to = Math.min(this.times.to, (newestFirst ? resumedAt : undefined) ?? this.times.to);
    const mayHold = and(gt(chunks, firstChunk), gte(lastAt, inMicros(from)), lte(firstAt, inMicros(to)));
    const [start, direction, beyond] = newestFirst ? [lastAt, desc, sql`<`] : [firstAt, asc, sql`>`];
    for (let last: Stream | undefined; ; ) {
      const lastStart = newestFirst ? last?.lastAt : last?.firstAt;
      const isNext = last && sql`(${start}, ${position}) ${beyond} (${lastStart}::bigint, ${last.position}::bigint)`;
      const streams = (await this.select(and(mayHold, isNext), direction(start), direction(position))).map(withExtent);
      yield* streams;
      if (streams.length < STREAMS_PER_QUERY) return;
      last = streams.at(-1);
    }
  }

  private select(where: SQL | undefined, ...order: SQL[]): Promise<StreamRow[]> {
    return this.tenant.transaction((tx) =>
      tx
        .select()
        .from(messageStreams)
        .where(and(this.where, where))
        .orderBy(...order)
        .limit(STREAMS_PER_QUERY),
    );
  }
}
