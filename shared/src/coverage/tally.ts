import type { Outline, RunCaveat } from "../contracts/coverage.ts";
import type { ActionRecord, MessageRecord, Verification } from "../report/model.ts";
import type { PartInfo } from "../report/parts.ts";
import type { StoredReport } from "../report/stored-report.ts";
import { countAssertions } from "./assertions.ts";
import { DictionaryCounters, Ledger, type Place } from "./counters.ts";
import { entryOf, type RunTally, TALLY_FORMAT } from "./model.ts";
import { Pairing } from "./pairing.ts";
import { Sides } from "./sides.ts";

/** Actions and messages together. */
export const MAX_TALLIED_RECORDS = 5_000_000;
/** A row can match a server's Logon of an earlier case. */
const MOST_HELD_BACK = 200;

export interface TallyOptions {
  /** Null for a dictionary that is not at hand. Its messages and fields are then counted, but no enum values. */
  outlineOf(namespace: string): Outline | null;
  /** Called before each part is read. It may throw, to give up. */
  checkpoint?(): void;
}

const hasPassed = ({ status }: { status: ActionRecord["status"] }) =>
  status === "PASSED" || status === "CONDITIONALLY_PASSED";

const matchesOf = (action: ActionRecord): Verification[] =>
  hasPassed(action) ? (action.verifications ?? []).filter(hasPassed) : [];

/** The consecutive parts of one case, or between two. */
function stretchesOf(parts: readonly PartInfo[]): PartInfo[][] {
  const stretches: PartInfo[][] = [];
  for (const part of parts) {
    const last = stretches.at(-1);
    if (last?.[0]?.order === part.order) last.push(part);
    else stretches.push([part]);
  }
  return stretches;
}

class Tallier {
  private readonly ledger = new Ledger();
  private readonly pairing = new Pairing(this.ledger);
  private readonly dictionaries = new Map<string, { outline: Outline | null; counters: DictionaryCounters }>();
  private readonly sides: Sides;
  private readonly caveats = new Set<RunCaveat>();
  /** The type of each received message, by its id. */
  private readonly received: (Place | undefined)[] = [];
  /** Received messages that count only once a row matches them. */
  private readonly heldBack = new Map<number, MessageRecord>();
  /** Of the present case: the messages that rows sent or matched, and the copies that `retrieve` put in the report. */
  private readonly claimed = new Set<number>();
  private readonly recalled = new Set<number>();

  constructor(
    private readonly report: StoredReport,
    private readonly options: TallyOptions,
  ) {
    this.sides = new Sides(report);
    for (const namespace of Object.keys(report.labels)) this.dictionary(namespace);
  }

  async tally(): Promise<RunTally> {
    let records = 0;
    const parts = this.report.parts.filter(({ actions, messages }) => {
      records += actions + messages;
      return actions + messages > 0 && records <= MAX_TALLIED_RECORDS;
    });
    for (const stretch of stretchesOf(parts)) await this.addStretch(stretch);
    if (this.report.gaps().length > 0) this.caveats.add("gaps");
    if (this.ledger.isCutShort || records > MAX_TALLIED_RECORDS) this.caveats.add("cutShort");
    return {
      format: TALLY_FORMAT,
      dictionaries: [...this.dictionaries].map(([name, { counters }]) => ({ name, messages: counters.pack() })),
      requests: this.pairing.pack(),
      caveats: [...this.caveats],
    };
  }

  /** Twice over, since a message comes before the row that decides whether it counts. */
  private async addStretch(stretch: PartInfo[]): Promise<void> {
    this.claimed.clear();
    this.recalled.clear();
    for (const info of stretch) {
      if (info.actions > 0)
        for (const action of (await this.read(info))?.records("actions") ?? []) this.foresee(action);
    }
    for (const info of stretch) {
      const part = await this.read(info);
      for (const message of part?.records("messages") ?? []) this.addMessage(message, info.order);
      for (const action of part?.records("actions") ?? []) this.addAction(action);
    }
  }

  private read(info: PartInfo) {
    this.options.checkpoint?.();
    return this.report.read(info);
  }

  private foresee(action: ActionRecord): void {
    this.sides.learnFrom(action);
    if (action.action === "retrieve") {
      for (const { messageId } of action.verifications ?? []) this.recalled.add(messageId);
      return;
    }
    if (action.messageId !== undefined && hasPassed(action)) this.claimed.add(action.messageId);
    for (const { messageId } of matchesOf(action)) this.claimed.add(messageId);
  }

  private addMessage(message: MessageRecord, caseOrder: number): void {
    const { id, namespace, direction, rejected } = message;
    const side = this.sides.of(message.service);
    if (side === "fake") this.caveats.add("fake");
    if (side === "fake" || !namespace) return;
    const dictionary = this.dictionary(namespace);
    const place = dictionary?.counters.message(message.name);
    if (!dictionary || !place) return;
    if (direction === "received") this.received[id] = place;
    if (this.recalled.has(id)) return;
    if (side === "client" && (direction === "received" || rejected === undefined)) {
      this.pairing.add(message, caseOrder, dictionary.outline);
    }
    if ((side === "client" && rejected === undefined) || this.claimed.has(id)) this.countMessage(message, place);
    else if (direction === "received" && message.admin) this.holdBack(message);
  }

  private holdBack(message: MessageRecord): void {
    this.heldBack.set(message.id, message);
    const [oldest = message.id] = this.heldBack.keys();
    if (this.heldBack.size > MOST_HELD_BACK) this.heldBack.delete(oldest);
  }

  private countMessage({ direction, fields }: MessageRecord, place: Place): void {
    const what = direction === "sent" ? "sent" : "seen";
    this.ledger.turn++;
    place.count(what);
    place.countFields(fields, what);
  }

  private addAction(action: ActionRecord): void {
    const matches = matchesOf(action);
    for (const { messageId } of matches) {
      const [message, place] = [this.heldBack.get(messageId), this.received[messageId]];
      if (message && place) this.countMessage(message, place);
      this.heldBack.delete(messageId);
    }
    // With any other value the message would have gone uncounted, and the row passed all the same.
    if (action.allowsNone) return;
    this.ledger.turn++;
    for (const { messageId, fields } of matches) {
      const place = this.received[messageId];
      place?.count("checked");
      countAssertions(fields, place);
    }
  }

  private dictionary(namespace: string) {
    if (!this.dictionaries.has(namespace) && !this.ledger.hasRoom()) return undefined;
    return entryOf(this.dictionaries, namespace, () => {
      const outline = this.options.outlineOf(namespace);
      return { outline, counters: new DictionaryCounters(this.ledger, outline) };
    });
  }
}

/** What a run sent, saw and checked, and how long its replies took: from its stored report alone. */
export const tallyReport = (report: StoredReport, options: TallyOptions): Promise<RunTally> =>
  new Tallier(report, options).tally();
