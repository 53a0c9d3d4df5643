import { GAP_REASONS, storagePolicySchema } from "@tarpon/shared/contracts";
import type { Problem } from "@tarpon/shared/problems";
import { type MessageRecord, plural } from "@tarpon/shared/report";
import type { MessageHistory } from "../../engine/index.ts";
import { nowMicros } from "../../services/index.ts";
import type { Lease } from "../lease.ts";
import type { Session } from "../session.ts";
import { StoredHistory } from "./history.ts";
import type { MessageWriter } from "./message-writer.ts";
import { OpenStreams } from "./open-streams.ts";

/** One run's stream of messages, and its way to those from before it. */
export class RunMessages {
  readonly history: MessageHistory;
  private readonly streams: OpenStreams;
  private readonly writer: MessageWriter;

  private constructor(session: Session, lease: Lease, runId: string, scope: string) {
    this.streams = OpenStreams.of(session);
    this.writer = this.streams.open(runId, scope, (tally) => {
      lease.messages = tally;
      lease.renewSoon();
    });
    lease.messages = { ...this.writer.tally, clock: nowMicros() };
    this.history = new StoredHistory(session, lease, { runId, scope });
  }

  static async open(session: Session, lease: Lease, { runId, scope }: { runId: string; scope: string }) {
    OpenStreams.of(session).follow(await lease.call("storage-policy", {}, storagePolicySchema));
    return new RunMessages(session, lease, runId, scope);
  }

  /** After the run's end is recorded. */
  static release(session: Session, runId: string): void {
    OpenStreams.of(session).forget(runId);
  }

  /** Counts what could not be kept. */
  get warnings(): Problem[] {
    const lost = (this.writer.tally.gaps ?? []).filter(({ reason }) => reason !== "excluded");
    return [...new Set(lost.map(({ reason }) => reason))].map((reason) => {
      const total = lost.reduce((sum, gap) => sum + (gap.reason === reason ? (gap.count ?? 0) : 0), 0);
      const message = `${plural(total, "message")} could not be stored, since ${GAP_REASONS[reason]}.`;
      return { severity: "warning", message };
    });
  }

  /** `persist` is the service's own setting. */
  add(message: MessageRecord, persist: boolean): void {
    if (persist && this.streams.keeps(message.name, message)) this.writer.add(message);
    else this.writer.leaveOut(message, "excluded");
  }

  /** Rejects once the store has stayed away for a whole lease. */
  settle(): Promise<void> {
    return this.writer.settle();
  }
}
