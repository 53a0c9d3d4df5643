import { randomUUID } from "node:crypto";
import type { IdleStream, MessageTally } from "@tarpon/shared/contracts";
import { z } from "zod";
import { type Crossing, Environment, toMessageRecord } from "../services/index.ts";
import { MessageWriter } from "./message-writer.ts";
import type { Session } from "./session.ts";

/** The messages from the end of one run to the start of the next: heartbeats, but also late fills. */
class Interval {
  private readonly id = randomUUID();
  private readonly writer: MessageWriter;
  private messages: MessageTally = { chunks: 0, stored: 0, lost: 0 };
  private lastId = 0;
  private isTellingDue = false;
  private telling = Promise.resolve();

  constructor(
    private readonly session: Session,
    private readonly scope: string,
  ) {
    this.writer = new MessageWriter(session, this.id, (tally) => {
      this.messages = tally;
      if (!this.isTellingDue) void this.tell();
    });
  }

  add(crossing: Crossing): void {
    this.writer.add(toMessageRecord(crossing, ++this.lastId));
  }

  /** Never fails. Each request holds the whole tally, so the next makes up for a lost one. */
  tell(closed = false): Promise<void> {
    const { api, logError } = this.session;
    this.isTellingDue = true;
    this.telling = this.telling.then(async () => {
      this.isTellingDue = false;
      const stream: IdleStream = { scope: this.scope, messages: this.messages, closed };
      await api
        .post(`/runner/streams/${this.id}`, stream, z.unknown())
        .catch((error) => logError("indexing the messages between runs", error));
    });
    return this.telling;
  }

  async close(): Promise<void> {
    await this.writer.settle().catch((error) => this.session.logError("storing the messages between runs", error));
    await this.tell(true);
  }
}

/** An environment that outlives its runs, and stores whatever crosses while none is listening. */
export class LastingEnvironment extends Environment {
  private listeningRuns = 0;
  private interval?: Interval;

  constructor(
    options: ConstructorParameters<typeof Environment>[0],
    private readonly session: Session,
    private readonly scope: string,
  ) {
    super(options);
    super.onTraffic((crossing) => {
      if (this.listeningRuns === 0 && crossing.persist) this.interval?.add(crossing);
    });
  }

  override onTraffic(listener: (crossing: Crossing) => void): () => void {
    const unsubscribe = super.onTraffic(listener);
    this.listeningRuns++;
    return () => {
      unsubscribe();
      this.listeningRuns--;
    };
  }

  /**
   * Call it in the same tick that a run starts in. It closes the interval before the run, and opens the one after it
   * now, so that streams are indexed in the order of their messages. Never fails.
   */
  async runStarting(): Promise<void> {
    const earlier = this.interval;
    this.interval = new Interval(this.session, this.scope);
    await Promise.all([earlier?.close(), this.interval.tell()]);
  }

  async close(): Promise<void> {
    await this.stopAll();
    await this.interval?.close();
  }
}
