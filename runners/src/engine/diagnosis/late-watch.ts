import { type CauseKind, type RankedMessage, type RankingModel, scoreOf } from "@tarpon/shared/analysis";
import { featuresOfLead, rankedMessage } from "./diagnose.ts";
import { Lead } from "./lead.ts";
import { hasRejectingName } from "./rejection.ts";
import { type Seen, shareAValue } from "./seen.ts";
import type { Wish } from "./wish.ts";

export const MAX_WATCHES = 500;
const WATCH_MICROS = 60e6;
/** What watching may cost after the latest failure, so that a flood that follows is not slowed for long. */
const MOST_MESSAGES = 20_000;
const MOST_MILLIS = 1000;
/** A case's summary carries the candidate, so a comparison larger than this, as JSON, is left out. */
const LARGEST_COMPARISON = 4000;

/** The causes that a message yet to come could prove wrong. */
const UNSETTLED: ReadonlySet<CauseKind> = new Set(["missing", "disconnected", "differs", "early"]);
export const isUnsettled = (kind: CauseKind) => UNSETTLED.has(kind);

export interface Watch {
  wish: Wish;
  /** Some message has come for the row's order already. */
  wasAnswered: boolean;
  amend(candidate: RankedMessage): void;
}

/** Without decoding more than its ids. */
function mayConcern({ wish }: Watch, message: Seen): boolean {
  const isOfType = wish.isOfType(message.traffic);
  if (hasRejectingName(message.name)) return true;
  if (!isOfType && (message.traffic.admin || message.service !== wish.service)) return false;
  if (isOfType && !wish.ids.length) return true;
  return shareAValue(wish.ids, message.ids) || wish.subjects.some((each) => shareAValue(each.message.ids, message.ids));
}

/** The run goes on, so a message that looks right may answer what a later row sent. */
function explains(lead: Lead, { wish, wasAnswered }: Watch): boolean {
  const { request, owner, isExact, rejection, isElsewhere } = lead;
  if (request && request.message.id > wish.lastRequestId) return false;
  const isQuiet = wish.log.lastId === wish.lastRequestId;
  if (isExact) return owner === "row" || (owner === "unknown" && !isElsewhere && (isQuiet || request !== undefined));
  return owner === "row" && !isElsewhere && (rejection !== undefined || !wasAnswered);
}

/** Holds what comes in against the filters of rows that have already failed. */
export class LateWatch {
  private watches: Watch[] = [];
  private messages = 0;
  private millis = 0;

  constructor(private readonly model: RankingModel | undefined) {}

  get isOpen(): boolean {
    return this.watches.length > 0;
  }

  /** The services on which a message is still awaited. */
  awaited(now: number): Set<string> {
    return new Set(
      this.watches.filter(({ wish }) => now - wish.deadline < WATCH_MICROS).map(({ wish }) => wish.service),
    );
  }

  open(watch: Watch): void {
    if (this.watches.push(watch) > MAX_WATCHES) this.watches.shift();
    this.messages = this.millis = 0;
  }

  close(watch?: Watch): void {
    this.watches = watch ? this.watches.filter((each) => each !== watch) : [];
  }

  offer(message: Seen, at: number, caseOrder: number): void {
    const start = performance.now();
    for (const watch of this.watches) {
      if (at - watch.wish.deadline > WATCH_MICROS) this.close(watch);
      else if (mayConcern(watch, message)) this.hold(watch, message, at, caseOrder);
      if (this.millis + performance.now() - start > MOST_MILLIS) break;
    }
    this.millis += performance.now() - start;
    if (++this.messages >= MOST_MESSAGES || this.millis > MOST_MILLIS) this.close();
  }

  private hold(watch: Watch, message: Seen, at: number, caseOrder: number): void {
    const { wish } = watch;
    const comparison = wish.compare(message.traffic);
    const lead = new Lead(wish, { message, at, timing: "late", isTaken: false, comparison });
    if (!explains(lead, watch)) return;
    const features = featuresOfLead(lead);
    const candidate = rankedMessage(lead, features, scoreOf(features, this.model));
    if (candidate.cause.kind === "unrelated") return;
    if (caseOrder !== wish.caseOrder) candidate.caseOrder = caseOrder;
    if (JSON.stringify(candidate.fields ?? []).length > LARGEST_COMPARISON) candidate.fields = undefined;
    // An acknowledgement may yet be followed by the fill that the row wanted.
    watch.wasAnswered = true;
    if (lead.isExact || lead.rejection) this.close(watch);
    watch.amend(candidate);
  }
}
