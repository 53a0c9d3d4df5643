import { type PerformanceEntry, PerformanceObserver, performance } from "node:perf_hooks";
import type { RunnerStall } from "@tarpon/shared/report";

const TICK_MS = 50;
/** Well above what a busy machine's scheduler adds to a timer. */
const DEFAULT_SHORTEST_STALL_MS = 250;
const SHORTEST_KEPT_PAUSE_MS = 2;
const MOST_KEPT = 1000;

/** On the clock of `performance.now()`. */
export interface Span {
  start: number;
  end: number;
}

export interface Stall extends Span {
  /** Longer than the span when the whole machine slept, as that clock then stands too. */
  millis: number;
  /** Epoch microseconds. */
  at: number;
  /** The part in which the event loop had nothing to do, and still was not woken. */
  idleMillis: number;
}

export const overlap = (spans: readonly Span[], { start, end }: Span) =>
  spans.reduce((sum, span) => sum + Math.max(0, Math.min(span.end, end) - Math.max(span.start, start)), 0);

function keep<Item>(list: Item[], item: Item): void {
  if (list.push(item) > MOST_KEPT) list.shift();
}

/** `TARPON_STALL_MS`, of which 0 turns the watch off. */
export function shortestStallMillis(): number {
  const given = process.env.TARPON_STALL_MS ?? "";
  return /^\d+$/.test(given) ? Number(given) : DEFAULT_SHORTEST_STALL_MS;
}

const recorderWork: Span[] = [];

/** For the recorder's own long steps, so that a stall is not blamed on anything else. */
export function asRecorderWork<Result>(work: () => Result): Result {
  const start = performance.now();
  try {
    return work();
  } finally {
    keep(recorderWork, { start, end: performance.now() });
  }
}

const readClocks = () => ({ now: performance.now(), wall: Date.now(), idle: performance.nodeTiming.idleTime });

/** Notices when this process stands still, by a timer that comes late. */
export class StallWatch {
  private readonly stalls: Stall[] = [];
  private readonly collections: Span[] = [];
  private readonly observer = new PerformanceObserver((list) => this.noteCollections(list.getEntries()));
  private readonly timer = setInterval(() => this.tick(), TICK_MS).unref();
  private last = readClocks();

  constructor(private readonly shortestMillis: number) {
    this.observer.observe({ entryTypes: ["gc"] });
  }

  /** Oldest first, with one that has only just ended. */
  endedAfter(time: number): Stall[] {
    this.tick();
    return this.stalls.filter(({ end }) => end > time);
  }

  causeOf(stall: Stall): RunnerStall["cause"] {
    this.noteCollections(this.observer.takeRecords());
    const half = stall.millis / 2;
    const sleptMillis = stall.millis - (stall.end - stall.start);
    if (overlap(recorderWork, stall) >= half) return "recorder";
    if (overlap(this.collections, stall) >= half) return "gc";
    return stall.idleMillis + sleptMillis >= half ? "suspended" : "busy";
  }

  close(): void {
    clearInterval(this.timer);
    this.observer.disconnect();
  }

  private tick(): void {
    const [before, after] = [this.last, readClocks()];
    this.last = after;
    // Only from when the tick was due, so that a stall is never overstated.
    const millis = Math.max(after.now - before.now, after.wall - before.wall) - TICK_MS;
    if (millis < this.shortestMillis) return;
    keep(this.stalls, {
      start: Math.min(before.now + TICK_MS, after.now),
      end: after.now,
      millis,
      at: (before.wall + TICK_MS) * 1000,
      idleMillis: after.idle - before.idle - TICK_MS,
    });
  }

  private noteCollections(entries: PerformanceEntry[]): void {
    for (const { startTime: start, duration } of entries) {
      if (duration >= SHORTEST_KEPT_PAUSE_MS) keep(this.collections, { start, end: start + duration });
    }
  }
}
