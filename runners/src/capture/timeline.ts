import { nowMicros } from "../services/clock.ts";
import type { Bytes } from "../transport/taps.ts";
import type { MaskedStream } from "./masked-stream.ts";

const BATCH_MILLIS = 100;
const BATCH_BYTES = 64 * 1024;
/** How long the others wait for bytes that cannot be judged yet, so that the file stays in order. */
const LULL_MICROS = 1_000_000;
/** Nor do they wait when there is this much of them. */
const MOST_WAITING_BYTES = 1024 * 1024;
/** What an entry is taken to cost besides its bytes. */
const ENTRY_BYTES = 64;

/** One direction of a connection, or one datagram. */
export class Lane {
  unjudged: string[] = [];
  hasEnded = false;
  lastAt = 0;

  constructor(
    readonly stream: MaskedStream,
    readonly write: (at: number, masked: Buffer) => void,
  ) {}
}

type Entry = { at: number } & ({ lane: Lane; length: number; isShown: boolean } | { mark(at: number): void });

const textOf = (bytes: Bytes) =>
  typeof bytes === "string" ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");

/** Notes what crosses, and masks it in batches, so that a round trip waits for no more than a copy. */
export class Timeline {
  private entries: Entry[] = [];
  private readonly lanes = new Set<Lane>();
  private batchBytes = 0;
  private waitingBytes = 0;
  private timer: NodeJS.Timeout | undefined;
  private immediate: NodeJS.Immediate | undefined;

  /** `onDue` is to call `flush`. */
  constructor(private readonly onDue: () => void) {}

  /** Bytes that are not shown only tell the finders where the stream stands. */
  add(lane: Lane, bytes: Bytes, isShown = true): void {
    lane.lastAt = nowMicros();
    lane.unjudged.push(textOf(bytes));
    this.lanes.add(lane);
    this.note({ at: lane.lastAt, lane, length: bytes.length, isShown }, bytes.length);
  }

  /** For a packet with no data. It keeps its place after those of any lane that has ended. */
  mark(mark: (at: number) => void): void {
    this.note({ at: nowMicros(), mark }, 0);
  }

  /** Writes what can be, in order. Returns how many bytes must wait for more of their message. */
  flush(isLast: boolean): number {
    const now = nowMicros();
    const mayWait = this.waitingBytes < MOST_WAITING_BYTES;
    this.cancel();
    for (const lane of this.lanes) {
      const pace = isLast || lane.hasEnded ? "end" : now - lane.lastAt > LULL_MICROS ? "lull" : "more";
      lane.stream.push(Buffer.from(lane.unjudged.join(""), "latin1"), pace);
      lane.unjudged = [];
    }
    for (const lane of this.lanes) lane.stream.settle();
    this.lanes.clear();
    this.waitingBytes = 0;
    const waiting: Entry[] = [];
    let [mustWait, unjudged] = [false, 0];
    for (const entry of this.entries) {
      if ("mark" in entry) {
        if (mustWait) waiting.push(entry);
        else entry.mark(entry.at);
        continue;
      }
      const { at, lane, length, isShown } = entry;
      const masked: Buffer | undefined = mustWait || this.lanes.has(lane) ? undefined : lane.stream.take(length);
      if (masked) {
        if (isShown) lane.write(at, masked);
        continue;
      }
      waiting.push(entry);
      this.waitingBytes += length + ENTRY_BYTES;
      if (!mustWait) unjudged += length + ENTRY_BYTES;
      mustWait ||= mayWait && now - at <= LULL_MICROS && !this.lanes.has(lane);
      this.lanes.add(lane);
    }
    this.entries = waiting;
    if (waiting.length) this.timer = setTimeout(this.onDue, BATCH_MILLIS).unref();
    return unjudged;
  }

  cancel(): void {
    clearTimeout(this.timer);
    clearImmediate(this.immediate);
    [this.timer, this.immediate, this.batchBytes] = [undefined, undefined, 0];
  }

  private note(entry: Entry, length: number): void {
    this.entries.push(entry);
    this.batchBytes += length + ENTRY_BYTES;
    this.timer ??= setTimeout(this.onDue, BATCH_MILLIS).unref();
    if (this.batchBytes > BATCH_BYTES) this.immediate ??= setImmediate(this.onDue);
  }
}
