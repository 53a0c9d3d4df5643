import { randomUUID } from "node:crypto";
import { type IdleStream, storagePolicySchema } from "@tarpon/shared/contracts";
import { type Crossing, type Environment, nowMicros, toMessageRecord } from "../../services/index.ts";
import type { Session } from "../session.ts";
import type { MessageWriter } from "./message-writer.ts";
import { OpenStreams } from "./open-streams.ts";

/** Stores what crosses an environment while no run records it: heartbeats, but also late fills. */
export class BetweenRuns {
  private readonly id = randomUUID();
  private readonly streams: OpenStreams;
  private readonly writer: MessageWriter;
  private unsubscribe?: () => void;
  private lastId = 0;
  private isTellingDue = false;
  private telling = Promise.resolve();

  private constructor(
    private readonly session: Session,
    private readonly scope: string,
  ) {
    this.streams = OpenStreams.of(session);
    this.writer = this.streams.open(this.id, scope, () => {
      if (!this.isTellingDue) void this.tellInTurn(false);
    });
  }

  /** Before any service starts: a stream that the API has not heard of could be lost without a trace. */
  static async open(session: Session, scope: string, environment: Environment): Promise<BetweenRuns> {
    const idle = new BetweenRuns(session, scope);
    await idle.tell(false).catch((error) => {
      idle.streams.forget(idle.id);
      throw error;
    });
    idle.unsubscribe = environment.onUnrecordedTraffic((crossing) => idle.add(crossing));
    return idle;
  }

  /** After the services have stopped. Never fails. */
  async close(): Promise<void> {
    this.unsubscribe?.();
    await this.writer.settle().catch((error) => this.session.logError("storing the messages between runs", error));
    await this.tellInTurn(true);
    this.streams.forget(this.id);
  }

  private add(crossing: Crossing): void {
    const { at, service, traffic, persist } = crossing;
    const { name } = traffic.message;
    if (persist && this.streams.keeps(name, traffic)) this.writer.add(toMessageRecord(crossing, ++this.lastId));
    else this.writer.leaveOut({ at, service, name }, "excluded");
  }

  private tellInTurn(closed: boolean): Promise<void> {
    this.isTellingDue = true;
    this.telling = this.telling.then(() => {
      this.isTellingDue = false;
      return this.tell(closed).catch((error) => this.session.logError("indexing the messages between runs", error));
    });
    return this.telling;
  }

  private async tell(closed: boolean): Promise<void> {
    const stream: IdleStream = { scope: this.scope, messages: { ...this.writer.tally, clock: nowMicros() }, closed };
    this.streams.follow(await this.session.api.post(`/runner/streams/${this.id}`, stream, storagePolicySchema));
  }
}
