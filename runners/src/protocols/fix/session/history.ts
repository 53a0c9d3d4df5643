import { Tag } from "../codec/tags.ts";
import type { WireMessage } from "../codec/wire-message.ts";

export const HISTORY_MESSAGES = 10_000;
const HISTORY_BYTES = 16 * 1024 * 1024;

/** The latest accepted messages of a session, for `retrieveMessages`. Two batches take turns, so adding costs little. */
export class History {
  private older: WireMessage[] = [];
  private newer: WireMessage[] = [];
  private newerBytes = 0;

  add(message: WireMessage): void {
    this.newerBytes += message.raw.length;
    if (this.newer.push(message) < HISTORY_MESSAGES && this.newerBytes < HISTORY_BYTES) return;
    [this.older, this.newer, this.newerBytes] = [this.newer, [], 0];
  }

  between(first: number, last: number): WireMessage[] {
    return [...this.older, ...this.newer].filter((message) => {
      const number = message.number(Tag.MsgSeqNum);
      return number >= first && number <= last;
    });
  }
}
