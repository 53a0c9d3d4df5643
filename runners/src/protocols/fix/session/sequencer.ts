import { field, MsgType, Tag } from "../codec/tags.ts";
import type { WireMessage } from "../codec/wire-message.ts";
import type { SessionContext } from "./context.ts";
import { Gap } from "./gap.ts";
import type { Outbox } from "./outbox.ts";
import type { SessionStore } from "./store.ts";

/** Keeps incoming messages in order: counts them, holds the early ones, and asks for the missing. */
export class Sequencer {
  private readonly gap = new Gap();
  private rowRequests: [first: number, last: number][] = [];

  constructor(
    private readonly context: SessionContext,
    private readonly store: SessionStore,
    private readonly outbox: Outbox,
  ) {}

  isEarly(number: number): boolean {
    return number > this.store.nextExpected && this.context.settings.validateSequenceNumbers;
  }

  isLate(number: number): boolean {
    return number < this.store.nextExpected && this.context.settings.validateSequenceNumbers;
  }

  /** Counts a message that has been acted on, even out of turn. */
  count(number: number, asksAtOnce = true): void {
    if (this.isEarly(number)) {
      this.gap.hold(number, undefined);
      this.noteGap(number, asksAtOnce);
    } else if (!this.isLate(number)) this.advanceTo(number + 1);
  }

  countIfNext(number: number): void {
    if (number === this.store.nextExpected) this.advanceTo(number + 1);
  }

  /**
   * A `swallowed` message is not held. Its sender may take it for lost with the frame before it, and send it again
   * unmarked, which must not then look like a number that is too low.
   */
  hold(message: WireMessage, number: number, swallowed: boolean): void {
    const { recorder } = this.context;
    if (this.gap.holds(number)) recorder.received(this.outbox.peer, message, false);
    else if (swallowed || !this.gap.hold(number, message)) {
      recorder.rejected(this.outbox.peer, message, `It came before ${this.store.nextExpected}, and is awaited again.`);
    }
    this.noteGap(number, !swallowed);
  }

  /** The held message whose turn it is. */
  nextHeld(): WireMessage | undefined {
    while (this.gap.holds(this.store.nextExpected)) {
      const message = this.gap.take(this.store.nextExpected);
      if (message) return message;
      this.advanceTo(this.store.nextExpected + 1);
    }
    return undefined;
  }

  /** Returns the held messages that were jumped over. */
  skipTo(next: number): WireMessage[] {
    const skipped = this.gap.takeBetween(this.store.nextExpected, next);
    this.advanceTo(next);
    return skipped;
  }

  /** Asks again for a gap that is not closing. False once that has been done in vain too often. */
  chaseGap(now: number, heartbeatMs: number): boolean {
    const due = this.gap.due(this.store.nextExpected, now, heartbeatMs);
    if (due === "ask") this.ask();
    return due !== "give up";
  }

  abandonGap(): void {
    this.rowRequests = [];
    for (const message of this.gap.abandon()) {
      const reason = `It waited for ${this.store.nextExpected}, which never came.`;
      this.context.recorder.rejected(this.outbox.peer, message, reason);
    }
  }

  noteRowRequest(first: number, last: number): void {
    this.rowRequests.push([first, Math.min(last, this.store.nextExpected - 1)]);
  }

  /** A duplicate reaches the rows only if one of them asked for it. */
  rowAskedFor(number: number): boolean {
    return this.rowRequests.some(([first, last]) => number >= first && number <= last);
  }

  private advanceTo(next: number): void {
    if (this.gap.isOpen(this.store.nextExpected)) this.gap.progressed(this.context.clock());
    this.store.nextExpected = next;
  }

  private noteGap(number: number, asksAtOnce: boolean): void {
    this.gap.see(number, this.store.nextExpected, this.context.clock());
    if (asksAtOnce && !this.gap.wasAskedFor(this.store.nextExpected)) this.ask();
  }

  private ask(): void {
    const { codec, clock, recorder } = this.context;
    const first = this.store.nextExpected;
    const last = codec.beginString < "FIX.4.2" ? 999_999 : 0;
    this.gap.asked(clock());
    recorder.warn(
      `Messages from ${this.outbox.peer} are missing from ${first} on. Later ones wait until they are resent.`,
    );
    this.outbox.sendAdmin(MsgType.ResendRequest, field(Tag.BeginSeqNo, first) + field(Tag.EndSeqNo, last));
  }
}
