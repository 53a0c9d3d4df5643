import { type Comparison, countFields } from "@tarpon/shared/compare";
import type { Arrival, MessageList } from "../inbox.ts";
import type { RunningRow } from "../running-row.ts";
import type { Find } from "./lead.ts";
import { hasRejectingName } from "./rejection.ts";
import { sequenceNumberOf } from "./requests.ts";
import type { Seen } from "./seen.ts";
import type { Wish } from "./wish.ts";

/** How far back each list is searched for the row's ids. */
const SEARCHED_MESSAGES = 20_000;
/** Of each list, how many are taken for each reason: nearest, naming the row's ids, newest. */
const TAKEN_MESSAGES = 15;
/** For comparisons that the row itself did not make. One runaway pattern takes a tenth of a second. */
const COMPARING_MS = 250;

/** What a row's own pass through its list found. */
export interface Pass {
  list: MessageList;
  /** The list's length when its time was up. */
  end: number;
  failed: readonly { arrival: Arrival; comparison: Comparison }[];
}

/** Texts of which the bytes of an answer to the row's requests would hold one. */
function needlesOf({ ids, subjects }: Wish): string[] {
  const last = subjects.slice(-3);
  const values = [...ids, ...last.flatMap(({ message }) => message.ids)].map(([, value]) => value);
  const references = last.flatMap((request) => sequenceNumberOf(request) ?? []).map((number) => `\x0145=${number}\x01`);
  // A short one is in any message, unless it is a whole FIX value.
  return [...new Set(values.map((value) => (value.length < 4 ? `=${value}\x01` : value))), ...references].slice(0, 8);
}

function nearestOf({ failed }: Pass, { ids }: Wish): Arrival[] {
  const names = new Set(ids.map(([name]) => name));
  const hasId = ({ children }: Comparison) =>
    children?.some(({ name, status }) => status === "PASSED" && names.has(name));
  return failed
    .map(({ arrival, comparison }) => ({
      arrival,
      rank: Number(!hasId(comparison)) * 2 + Number(arrival.isMatched),
      failures: countFields(comparison, "FAILED"),
    }))
    .sort((a, b) => a.rank - b.rank || a.failures - b.failures)
    .slice(0, TAKEN_MESSAGES)
    .map(({ arrival }) => arrival);
}

/** Picks, from all that the case has received, the few messages worth a close look. */
export class Search {
  readonly finds: Find[] = [];
  isPartial = false;
  private readonly needles: string[];
  private readonly compared: Map<Arrival, Comparison>;
  private comparingMs = 0;

  constructor(
    private readonly row: RunningRow,
    private readonly wish: Wish,
    private readonly pass: Pass,
    private readonly see: (service: string, arrival: Arrival) => Seen,
  ) {
    this.needles = needlesOf(wish);
    this.compared = new Map(pass.failed.map(({ arrival, comparison }) => [arrival, comparison]));
    for (const [service, list] of row.run.inbox.lists()) {
      this.search(service, list, list.items);
      if (service === wish.service) this.search(service, list, list.unreceivable);
    }
    this.finds.sort((a, b) => a.message.id - b.message.id);
  }

  private search(service: string, list: MessageList, arrivals: readonly Arrival[]): void {
    const { wish, pass } = this;
    const isOwn = arrivals === pass.list.items;
    const chosen = new Set(isOwn ? nearestOf(pass, wish) : []);
    let [named, recent] = [0, 0];
    const oldest = Math.max(0, arrivals.length - SEARCHED_MESSAGES);
    for (let at = arrivals.length - 1; at >= oldest && (named < TAKEN_MESSAGES || recent < TAKEN_MESSAGES); at--) {
      const arrival = arrivals[at] as Arrival;
      if (!this.mayMatter(service, arrival)) continue;
      if (named < TAKEN_MESSAGES && this.needles.some((needle) => arrival.traffic.raw.includes(needle))) named++;
      else if (recent < TAKEN_MESSAGES) recent++;
      else continue;
      chosen.add(arrival);
    }
    this.isPartial ||=
      oldest > 0 || (!this.needles.length && recent === TAKEN_MESSAGES && arrivals.length > chosen.size);

    const { checkpoint } = this.row;
    const firstId = list.items[checkpoint?.positions.get(list) ?? 0]?.id ?? Number.POSITIVE_INFINITY;
    const lateId = (isOwn ? arrivals[pass.end]?.id : undefined) ?? Number.POSITIVE_INFINITY;
    let position = 0;
    for (const arrival of [...chosen].sort((a, b) => a.id - b.id)) {
      const { id, at, isMatched: isTaken } = arrival;
      const isEarly = arrivals === list.items ? id < firstId : id <= (checkpoint?.lastId ?? 0);
      const timing = isEarly ? "early" : id >= lateId ? "late" : "inTime";
      const comparison = this.compare(arrival);
      if (!comparison && wish.isOfType(arrival.traffic)) continue;
      this.finds.push({ message: this.see(service, arrival), at, timing, isTaken, position, comparison });
      if (!isEarly && !isTaken) position++;
    }
  }

  /** Heartbeats explain nothing, nor does the other side's receipt of the order. */
  private mayMatter(service: string, { message, traffic }: Arrival): boolean {
    if (this.wish.isOfType(traffic) || hasRejectingName(message.name)) return true;
    return service === this.wish.service && (!traffic.admin || traffic.rejected !== undefined);
  }

  private compare(arrival: Arrival): Comparison | undefined {
    const known = this.compared.get(arrival);
    if (known) return known;
    if (this.comparingMs > COMPARING_MS) {
      this.isPartial = true;
      return undefined;
    }
    const start = performance.now();
    const comparison = this.wish.compare(arrival.traffic);
    this.comparingMs += performance.now() - start;
    return comparison;
  }
}
