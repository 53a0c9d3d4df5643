import type { WireMessage } from "../codec/wire-message.ts";

export const MAX_HELD_BYTES = 64 * 1024 * 1024;
/** How long a peer is given to resend unasked. */
const GRACE_MS = 1000;
const LEAST_PATIENCE_MS = 5000;
const MAX_REQUESTS = 3;

/** Messages that came too early, and when to ask for the missing ones. One request covers a gap, however long. */
export class Gap {
  /** `undefined` stands for a message that was acted on at once, and has only its number left to count. */
  private readonly held = new Map<number, WireMessage | undefined>();
  private heldBytes = 0;
  private highestSeen = 0;
  /** The highest number that had been seen when the last request went. */
  private askedUpTo = 0;
  private requests = 0;
  private lastChangeAt = 0;

  isOpen(expected: number): boolean {
    return expected <= this.highestSeen;
  }

  see(number: number, expected: number, now: number): void {
    if (!this.isOpen(expected)) this.progressed(now);
    this.highestSeen = Math.max(this.highestSeen, number);
  }

  /** False when there is no room, or the number is taken. */
  hold(number: number, message: WireMessage | undefined): boolean {
    const bytes = this.heldBytes + (message?.raw.length ?? 64);
    if (bytes > MAX_HELD_BYTES || this.held.has(number)) return false;
    this.held.set(number, message);
    this.heldBytes = bytes;
    return true;
  }

  holds(number: number): boolean {
    return this.held.size > 0 && this.held.has(number);
  }

  take(number: number): WireMessage | undefined {
    const message = this.held.get(number);
    if (this.held.delete(number)) this.heldBytes -= message?.raw.length ?? 64;
    return message;
  }

  /** Takes out, in order, the messages that are numbered from `first` up to, but without, `end`. */
  takeBetween(first: number, end: number): WireMessage[] {
    const numbers =
      end - first < this.held.size
        ? Array.from({ length: Math.max(0, end - first) }, (_, offset) => first + offset)
        : [...this.held.keys()].filter((number) => number >= first && number < end).sort((one, other) => one - other);
    return numbers.flatMap((number) => this.take(number) ?? []);
  }

  progressed(now: number): void {
    this.lastChangeAt = now;
    this.requests = 0;
  }

  wasAskedFor(expected: number): boolean {
    return expected <= this.askedUpTo;
  }

  asked(now: number): void {
    this.askedUpTo = this.highestSeen;
    this.lastChangeAt = now;
    this.requests++;
  }

  /** What a gap that is not closing calls for. */
  due(expected: number, now: number, heartbeatMs: number): "ask" | "give up" | undefined {
    const patience = this.wasAskedFor(expected) ? Math.max(LEAST_PATIENCE_MS, heartbeatMs) : GRACE_MS;
    if (!this.isOpen(expected) || now - this.lastChangeAt < patience) return undefined;
    return this.requests < MAX_REQUESTS ? "ask" : "give up";
  }

  /** Forgets the gap, and returns what was waiting behind it. */
  abandon(): WireMessage[] {
    this.highestSeen = this.askedUpTo = this.requests = 0;
    return this.takeBetween(0, Infinity);
  }
}
