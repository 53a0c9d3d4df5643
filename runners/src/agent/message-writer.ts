import type { MessageTally } from "@tarpon/shared/contracts";
import { messageOf } from "@tarpon/shared/problems";
import type { MessageRecord } from "@tarpon/shared/report";
import { packChunks } from "@tarpon/shared/storage";
import type { Session } from "./session.ts";

/** The longest that a message waits in memory, and so the most that a killed runner loses. */
const FLUSH_MILLIS = 1000;
const MESSAGES_PER_FLUSH = 2000;

/** Writes one stream of messages to DynamoDB, in order, and counts those that it could not. */
export class MessageWriter {
  /** Too big for an item, even alone. They count as lost. */
  oversized = 0;
  private tally: MessageTally = { chunks: 0, stored: 0, lost: 0 };
  private waiting: MessageRecord[] = [];
  private timer?: NodeJS.Timeout;
  private writing = Promise.resolve();
  private failure?: Error;

  constructor(
    private readonly session: Session,
    private readonly streamId: string,
    private readonly onTally: (tally: MessageTally) => void,
  ) {}

  add(message: MessageRecord): void {
    if (this.waiting.push(message) >= MESSAGES_PER_FLUSH) this.flush();
    else this.timer ??= setTimeout(() => this.flush(), FLUSH_MILLIS);
  }

  /** Rejects once the store has stayed away for a whole lease. */
  async settle(): Promise<void> {
    this.flush();
    await this.writing;
    if (this.failure) throw this.failure;
  }

  private flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const messages = this.waiting;
    this.waiting = [];
    if (messages.length === 0) return;
    this.writing = this.writing.then(() =>
      this.write(messages).catch((cause) => {
        this.fail(cause);
        this.count(0, 0, messages.length);
      }),
    );
  }

  private async write(messages: MessageRecord[]): Promise<void> {
    const { storage, workspaceId, leaseMillis } = this.session;
    const { chunks, oversized } = await packChunks(messages);
    const numbered = chunks.map((chunk, index) => ({ ...chunk, number: this.tally.chunks + index }));
    const stream = { workspaceId, streamId: this.streamId };
    const { unwritten, cause } = await storage.messages.write(stream, numbered, this.failure ? 0 : leaseMillis);
    if (unwritten.length > 0) this.fail(cause);
    this.oversized += oversized.length;
    const lost = unwritten.reduce((sum, { count }) => sum + count, oversized.length);
    this.count(chunks.length, messages.length - lost, lost);
  }

  private fail(cause: unknown): void {
    this.failure ??= new Error(`Messages could not be stored: ${messageOf(cause)}`, { cause });
  }

  private count(chunks: number, stored: number, lost: number): void {
    const { tally } = this;
    this.tally = { chunks: tally.chunks + chunks, stored: tally.stored + stored, lost: tally.lost + lost };
    this.onTally(this.tally);
  }
}
