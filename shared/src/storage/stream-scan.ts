import { type Condition, matcher, pruner, type TimeRange, timeRangeOf } from "../query/index.ts";
import type { MessageRecord } from "../report/model.ts";
import { filterMayHold } from "./key-filter.ts";
import { lookAhead } from "./look-ahead.ts";
import { expandChunk, messagesOfChunk } from "./message-chunks.ts";
import type { MessageStore, StoredHead, StreamAddress } from "./messages.ts";

/** A stream as Postgres indexes it. */
export interface StreamExtent {
  id: string;
  /** Its number among all streams. */
  position: number;
  /** The chunks before this one were cleaned up. */
  firstChunk: number;
  chunks: number;
  firstAt: number;
  lastAt: number;
}

/**
 * Where a message stands among all others. The time is the latest in its stream so far: that is its own, unless a
 * clock was set back.
 */
export type Place = [time: number, position: number, chunk: number, index: number];

export const comparePlaces = (a: Place, b: Place) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2] || a[3] - b[3];

export const LAST_INDEX = 2 ** 31 - 1;

/** A match, a hole where chunks are missing, or else only the news that the scan has come this far. */
export interface ScanStep<Stream> {
  place: Place;
  stream: Stream;
  message?: MessageRecord;
  hole?: TimeRange;
}

export interface ScanRequest {
  store: MessageStore;
  workspaceId: string;
  query: Condition;
  newestFirst: boolean;
  /** Where an earlier scan stopped. Included. */
  from?: Place;
}

const CHUNKS_AHEAD = 3;
/** Fewer heads than this are quicker to read than to bisect. */
const BISECT_FROM = 16;

const latestOf = ({ lastAt, after }: StoredHead) => Math.max(lastAt, after);

interface Visit {
  place: Place;
  head?: StoredHead;
  hole?: TimeRange;
}

/** Reads streams for one query, each in the order of its places. */
export class StreamScanner {
  readonly times: TimeRange;
  private readonly matches: ReturnType<typeof matcher>;
  private readonly mayMatch: ReturnType<typeof pruner>;

  constructor(private readonly request: ScanRequest) {
    this.times = timeRangeOf(request.query);
    this.matches = matcher(request.query);
    this.mayMatch = pruner(request.query);
  }

  /** Below zero when the scan comes to `a` first. */
  readonly compare = (a: Place, b: Place) => (this.request.newestFirst ? comparePlaces(b, a) : comparePlaces(a, b));

  startOf({ firstAt, lastAt, position }: StreamExtent): Place {
    return this.request.newestFirst ? [lastAt, position, LAST_INDEX, LAST_INDEX] : [firstAt, position, 0, 0];
  }

  async *scan<Stream extends StreamExtent>(stream: Stream): AsyncGenerator<ScanStep<Stream>> {
    const address = { workspaceId: this.request.workspaceId, streamId: stream.id };
    const fetched = lookAhead(
      this.visits(address, stream),
      CHUNKS_AHEAD,
      ({ head }) => head && this.fetch(address, head),
    );
    for await (const [{ place, head, hole }, fetching] of fetched) {
      yield { place, stream, hole };
      if (!head) continue;
      const json = await fetching;
      const matches = json && this.matchesIn(stream, head, json);
      yield* matches ?? [{ place, stream, hole: { from: head.firstAt, to: head.lastAt } }];
    }
  }

  /** Undefined when the data is gone or damaged. */
  private async fetch(address: StreamAddress, head: StoredHead): Promise<Buffer | undefined> {
    const data = await this.request.store.dataOf(address, head);
    return data && expandChunk(data).catch(() => undefined);
  }

  /** Undefined when the chunk is damaged. */
  private matchesIn<Stream extends StreamExtent>(stream: Stream, head: StoredHead, json: Buffer) {
    const { from, newestFirst } = this.request;
    const matches: ScanStep<Stream>[] = [];
    if (!this.mayMatch({ json })) return matches;
    let [latest, index] = [head.after, 0];
    try {
      for (const message of messagesOfChunk(json)) {
        latest = Math.max(latest, message.at);
        const place: Place = [latest, stream.position, head.number, index++];
        if ((!from || this.compare(place, from) >= 0) && this.matches(message))
          matches.push({ place, stream, message });
      }
    } catch {
      return undefined;
    }
    return newestFirst ? matches.reverse() : matches;
  }

  /** Each chunk's place, with its head where it may hold a match. */
  private async *visits(address: StreamAddress, stream: StreamExtent): AsyncGenerator<Visit> {
    const { store, newestFirst } = this.request;
    const { from, until } = await this.narrow(address, stream);
    let previous: StoredHead | undefined;
    const holeBefore = (head?: StoredHead) => {
      const [earlier, later] = newestFirst ? [head, previous] : [previous, head];
      const isWhole = (earlier ? earlier.number + 1 : from) >= (later?.number ?? until);
      const to = later?.after ?? stream.lastAt;
      const hole = { from: Math.min(to, earlier?.lastAt ?? stream.firstAt), to };
      return isWhole || hole.from > this.times.to || hole.to < this.times.from ? undefined : hole;
    };
    for await (const head of store.read(address, { from, until, newestFirst, firstPage: 16 })) {
      const { number, firstAt, lastAt, after, filter } = head;
      const place: Place = newestFirst
        ? [latestOf(head), stream.position, number, LAST_INDEX]
        : [Math.max(firstAt, after), stream.position, number, 0];
      const clues = { times: { from: firstAt, to: lastAt }, mayHold: (key: string) => filterMayHold(filter, key) };
      yield { place, head: this.mayMatch(clues) ? head : undefined, hole: holeBefore(head) };
      previous = head;
    }
    const hole = holeBefore();
    const end: Place = newestFirst
      ? [stream.firstAt, stream.position, -1, 0]
      : [stream.lastAt, stream.position, until, 0];
    if (hole) yield { place: end, hole };
  }

  /** Leaves out the chunks that are too early for the query, and those that an earlier scan has passed. */
  private async narrow(address: StreamAddress, stream: StreamExtent): Promise<{ from: number; until: number }> {
    const { from: resumed, newestFirst } = this.request;
    let [from, until] = [stream.firstChunk, stream.chunks];
    const isResumedHere = resumed?.[1] === stream.position && resumed[2] !== LAST_INDEX;
    if (isResumedHere && newestFirst) until = Math.min(until, resumed[2] + 1);
    else if (isResumedHere) from = Math.max(from, resumed[2]);
    const passed = isResumedHere ? undefined : resumed?.[0];
    const earliest = Math.max(this.times.from, newestFirst ? 0 : (passed ?? 0));
    if (earliest > stream.firstAt)
      [from] = await this.bisect(address, from, until, (head) => latestOf(head) < earliest);
    if (newestFirst && passed !== undefined && passed < stream.lastAt) {
      [, until] = await this.bisect(address, from, until, (head) => Math.max(head.firstAt, head.after) <= passed);
    }
    return { from, until };
  }

  /** Two numbers, close together: every chunk before the first is early, and none from the second on. */
  private async bisect(address: StreamAddress, from: number, until: number, isEarly: (head: StoredHead) => boolean) {
    let [low, high] = [from, until];
    while (high - low > BISECT_FROM) {
      const middle = Math.floor((low + high) / 2);
      const { value: head } = await this.request.store.read(address, { from: middle, until: middle + 1 }).next();
      // A hole tells nothing.
      if (!head) break;
      if (isEarly(head)) low = middle + 1;
      else high = middle;
    }
    return [low, high] as const;
  }
}
