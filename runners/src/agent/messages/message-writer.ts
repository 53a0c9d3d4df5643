import { setTimeout as sleep } from "node:timers/promises";
import type { GapReason, MessageTally } from "@tarpon/shared/contracts";
import { messageOf } from "@tarpon/shared/problems";
import type { MessageRecord } from "@tarpon/shared/report";
import { CHUNKS_PER_WRITE, ChunkBuilder, type ChunkHead, type NumberedChunk } from "@tarpon/shared/storage";
import { nowMicros } from "../../services/index.ts";
import { GapList } from "./gap-list.ts";
import type { Parked, Spool } from "./spool.ts";

/** The longest that a message waits for its chunk to fill. */
const FLUSH_MILLIS = 1000;
const LONGEST_PAUSE_MILLIS = 2000;

export interface WriterOptions {
  write(chunks: NumberedChunk[]): Promise<void>;
  spool: Spool;
  /** How long `settle` waits for a store that takes nothing. */
  patienceMillis: number;
  onTally(tally: MessageTally): void;
}

type Head = Omit<ChunkHead, "filter">;

interface Waiting {
  head: Head;
  /** The filter and then the data, or else why they could not be kept. */
  parking: Promise<{ parked: Parked; filterBytes: number } | { cause: unknown }>;
}

/** Writes one stream of messages in order, and declares each that it could not. */
export class MessageWriter {
  tally: MessageTally = { revision: 0, chunks: 0, stored: 0, lost: 0 };
  private readonly gaps = new GapList();
  private readonly queue: Waiting[] = [];
  private builder?: ChunkBuilder;
  private latestAt = 0;
  private timer?: NodeJS.Timeout;
  private isTallyDue = false;
  private isDraining = false;
  private sealed = 0;
  private concluded = 0;
  private readonly settlers = new Set<() => void>();
  private failure?: Error;

  constructor(private readonly options: WriterOptions) {}

  add(message: MessageRecord): void {
    this.builder ??= new ChunkBuilder(this.latestAt);
    if (!this.builder.add(message)) this.leaveOut(message, "tooBig");
    else if (this.builder.isFull) this.flush();
    else this.timer ??= setTimeout(() => this.flush(), FLUSH_MILLIS);
  }

  /** Notes a message that is not stored, so that no later count takes it for one that never came. */
  leaveOut({ at, service, name }: Pick<MessageRecord, "at" | "service" | "name">, reason: GapReason): void {
    this.gaps.add({ reason, from: at, to: at, count: 1, service, name });
    if (reason !== "excluded") this.tally = { ...this.tally, lost: this.tally.lost + 1 };
    this.isTallyDue = true;
    this.timer ??= setTimeout(() => this.flush(), FLUSH_MILLIS);
  }

  /**
   * Resolves once every message so far is in the tally. While nobody waits here the writer never gives up; once
   * somebody has waited out the patience, what is left counts as lost, and this rejects.
   */
  async settle(): Promise<void> {
    this.flush();
    const target = this.sealed;
    while (this.concluded < target) await new Promise<void>((wake) => this.settlers.add(wake));
    if (this.failure) throw this.failure;
  }

  /** As `settle`, but giving up loses nothing: it answers false, and the writer goes on trying. */
  async catchUp(millis: number): Promise<boolean> {
    this.flush();
    const [target, deadline] = [this.sealed, performance.now() + millis];
    while (this.concluded < target && performance.now() < deadline) await sleep(5);
    return this.concluded >= target;
  }

  private flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.isTallyDue) this.publish({});
    const { builder } = this;
    if (!builder?.count) return;
    this.builder = undefined;
    const { count, firstAt, lastAt } = builder;
    this.queue.push({
      head: { count, firstAt, lastAt, after: this.latestAt },
      parking: park(builder, this.options.spool),
    });
    this.latestAt = Math.max(this.latestAt, lastAt);
    this.sealed++;
    if (!this.isDraining) void this.drain();
  }

  private async drain(): Promise<void> {
    this.isDraining = true;
    while (this.queue.length > 0) {
      const batch = this.queue.splice(0, CHUNKS_PER_WRITE);
      await this.store(batch);
      this.concluded += batch.length;
      for (const wake of this.settlers) wake();
      this.settlers.clear();
    }
    this.isDraining = false;
  }

  private async store(batch: Waiting[]): Promise<void> {
    const chunks: NumberedChunk[] = [];
    const lost: Head[] = [];
    for (const waiting of batch) {
      await unpark(waiting, this.tally.chunks + chunks.length).then(
        (chunk) => chunks.push(chunk),
        () => lost.push(waiting.head),
      );
    }
    const numbersUsed = this.failure ? 0 : chunks.length;
    const isWritten = await this.writePatiently(chunks);
    if (!isWritten) lost.push(...chunks);
    for (const { firstAt: from, lastAt: to, count } of lost) this.gaps.add({ reason: "storeAway", from, to, count });
    const { tally } = this;
    const total = (heads: Head[]) => heads.reduce((sum, { count }) => sum + count, 0);
    this.publish({
      // A write that seemed to fail may have gone through, so its numbers are not used again.
      chunks: tally.chunks + numbersUsed,
      stored: tally.stored + (isWritten ? total(chunks) : 0),
      lost: tally.lost + total(lost),
      firstAt: Math.min(tally.firstAt ?? Number.POSITIVE_INFINITY, ...batch.map(({ head }) => head.firstAt)),
      lastAt: Math.max(tally.lastAt ?? 0, ...batch.map(({ head }) => head.lastAt)),
    });
  }

  private async writePatiently(chunks: NumberedChunk[]): Promise<boolean> {
    const { write, patienceMillis } = this.options;
    let deadline: number | undefined;
    for (let pause = 25; !this.failure; pause = Math.min(pause * 2, LONGEST_PAUSE_MILLIS)) {
      try {
        await write(chunks);
        return true;
      } catch (cause) {
        if (this.settlers.size > 0) deadline ??= performance.now() + patienceMillis;
        if (deadline === undefined || performance.now() < deadline) await sleep(pause * (0.5 + Math.random()));
        else this.failure = new Error(`Messages could not be stored: ${messageOf(cause)}`, { cause });
      }
    }
    return false;
  }

  private publish(change: Partial<MessageTally>): void {
    const revision = (this.tally.revision ?? 0) + 1;
    this.tally = { ...this.tally, ...change, revision, clock: nowMicros(), gaps: this.gaps.toArray() };
    this.isTallyDue = false;
    this.options.onTally(this.tally);
  }
}

// No closure here may hold the builder or its chunk, or spooling would free no memory.
function park(builder: ChunkBuilder, spool: Spool): Waiting["parking"] {
  return builder
    .seal()
    .then(async ({ filter, data }) => ({
      parked: await spool.park(Buffer.concat([filter, data])),
      filterBytes: filter.length,
    }))
    .catch((cause: unknown) => ({ cause }));
}

async function unpark({ head, parking }: Waiting, number: number): Promise<NumberedChunk> {
  const outcome = await parking;
  if ("cause" in outcome) throw outcome.cause;
  const { parked, filterBytes } = outcome;
  const bytes = await parked.read().finally(parked.release);
  return { ...head, number, filter: bytes.subarray(0, filterBytes), data: bytes.subarray(filterBytes) };
}
