import { messageOf } from "@tarpon/shared/problems";
import { z } from "zod";
import type { ServiceState } from "../../../services/service.ts";
import { SentLog } from "./sent-log.ts";

/** How many numbers are booked ahead in the store, so that sending seldom waits for it. */
export const RESERVED_NUMBERS = 10_000;
const SAVE_DELAY_MS = 250;
const RETRY_DELAY_MS = 5000;

const count = z.number().int().nonnegative();
const headSchema = z.object({
  version: z.literal(1),
  nextToSend: count,
  nextExpected: count,
  /** Set while connected: no number from this one on has been sent. */
  reserved: count.optional(),
  startedAt: z.number(),
  chunks: z.array(count),
});
type Head = z.output<typeof headSchema>;

export interface StoreOptions {
  state: ServiceState;
  key: string;
  /** False for a session that starts from 1 at each Logon: after a crash, it needs nothing of what is stored. */
  resumes: boolean;
  warn(message: string): void;
}

/**
 * A session's sequence numbers and sent messages. Changes are saved in batches, behind the traffic. A crash can lose
 * the last batch but never reuses a number: the session goes on from the reserved one, and fills the gap.
 */
export class SessionStore {
  private toSend = 1;
  private expected = 1;
  /** Epoch milliseconds at which the numbers last started from 1. */
  startedAt: number;
  readonly sent: SentLog;
  private isConnected = false;
  /** Numbers under this are covered by the stored head. */
  private safeBelow = 0;
  /** Changes whenever a save in flight no longer vouches for the numbers. */
  private generation = 0;
  private isDirty = false;
  private timer: NodeJS.Timeout | undefined;
  private running: Promise<void> = Promise.resolve();
  private queued: Promise<void> | undefined;
  private failure: string | undefined;

  private constructor(
    private readonly options: StoreOptions,
    now: number,
  ) {
    this.startedAt = now;
    this.sent = new SentLog(options.state, options.key);
  }

  static async open(options: StoreOptions, now: number): Promise<SessionStore> {
    const store = new SessionStore(options, now);
    const text = await options.state.read(options.key);
    if (text === undefined) return store;
    const head = parseHead(text);
    if (!head) {
      options.warn("The stored sequence numbers cannot be read, and start from 1.");
      return store;
    }
    store.toSend = head.reserved ?? head.nextToSend;
    store.expected = head.nextExpected;
    store.startedAt = head.startedAt;
    if (head.reserved) {
      options.warn(
        `The session was not closed in order. It goes on from ${head.reserved}, so that no number is reused.`,
      );
    }
    const lost = await store.sent.load(head.chunks);
    if (lost) options.warn("Some stored messages cannot be read. A request to resend them gets a gap fill.");
    return store;
  }

  get nextToSend(): number {
    return this.toSend;
  }

  set nextToSend(number: number) {
    if (number < this.toSend) this.sent.forgetFrom(number);
    this.toSend = number;
    this.invalidate();
  }

  get nextExpected(): number {
    return this.expected;
  }

  set nextExpected(number: number) {
    this.expected = number;
    this.touch();
  }

  takeNumber(): number {
    this.touch();
    return this.toSend++;
  }

  /** What must settle before the number may go on the wire, if anything. */
  barrierFor(number: number): Promise<void> | undefined {
    if (!this.options.resumes) return undefined;
    if (number === this.safeBelow - RESERVED_NUMBERS / 2) void this.save();
    return number < this.safeBelow ? undefined : this.save();
  }

  reset(now: number): void {
    this.nextToSend = this.nextExpected = 1;
    this.startedAt = now;
  }

  setConnected(isConnected: boolean): void {
    this.isConnected = isConnected;
    this.invalidate();
  }

  /** Saves now, and leaves no timer. Throws when the store cannot be written. */
  async flush(): Promise<void> {
    await (this.isDirty ? this.save() : this.running);
    if (!this.isConnected) this.stopTimer();
    if (this.failure) throw new Error(this.failure);
  }

  private invalidate(): void {
    this.generation++;
    this.safeBelow = 0;
    this.touch();
  }

  private touch(): void {
    this.isDirty = true;
    this.timer ??= setTimeout(() => this.save(), this.failure ? RETRY_DELAY_MS : SAVE_DELAY_MS).unref();
  }

  private stopTimer(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  /** One write at a time; all who ask meanwhile share the next. Never rejects. */
  private save(): Promise<void> {
    this.queued ??= this.running.then(() => {
      this.queued = undefined;
      return this.write();
    });
    this.running = this.queued;
    return this.queued;
  }

  private async write(): Promise<void> {
    const { state, key, resumes } = this.options;
    this.stopTimer();
    this.isDirty = false;
    const { generation, toSend, expected, startedAt, isConnected } = this;
    const reserved = isConnected && resumes ? toSend + RESERVED_NUMBERS : undefined;
    try {
      // Chunks go first and are removed last, so that a stored head never names one that is missing.
      const chunks = await this.sent.save(resumes ? Infinity : isConnected ? 0 : 2);
      const head: Head = { version: 1, nextToSend: toSend, nextExpected: expected, reserved, startedAt, chunks };
      await state.write(key, JSON.stringify(head));
      await this.sent.removeAllBut(chunks);
      this.failure = undefined;
    } catch (error) {
      const failure = `The sequence numbers cannot be stored, and may not outlive a restart: ${messageOf(error)}`;
      if (!this.failure) this.options.warn(failure);
      this.failure = failure;
      this.touch();
    }
    // A broken store must not stop the session too.
    if (generation === this.generation) this.safeBelow = reserved ?? 0;
  }
}

function parseHead(text: string): Head | undefined {
  try {
    return headSchema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}
