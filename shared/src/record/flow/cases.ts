import { allFields } from "../layout.ts";
import { NEW_ORDER_TYPES, REPORT_TYPES, Tag } from "../tags.ts";
import { type Exchange, isRefusal } from "./exchange.ts";
import type { Partition } from "./partition.ts";

// Cases run one after another, in the order in which they began. That changes nothing for two chains that did not
// overlap in time, nor for two that cannot meet at the venue. Any other two must share a case.

/** Two chains can meet when one buys in a book, and the other sells there at that price or lower. */
interface Interest {
  book: string;
  buys: boolean;
  /** Negated for a buyer, so that on both sides the lowest is the keenest. */
  rank: number;
}

interface Resting {
  rank: number;
  chain: Exchange;
  end: number;
}

const ANY_PRICE = Number.NEGATIVE_INFINITY;
/** Orders, their replacements, and quotes. */
const PRICED_TYPES = new Set([...NEW_ORDER_TYPES, "G", "AC", "t", "S", "i"]);
/** Cancels and status requests of one order, which change nothing for another. */
const PRIVATE_TYPES = new Set(["F", "H"]);
/** Requests that cancel or report many orders or quotes, without naming them. */
const MASS_TYPES = new Set(["q", "AF", "CA", "Z"]);
const BUYING_SIDES = new Set("13");
const SELLING_SIDES = new Set("2456");
/** Each round can widen a case, and so bring it to meet more. Past this many, all that overlap are joined. */
const MAX_ROUNDS = 20;

function interestsOf(exchange: Exchange, opensChain: boolean): Interest[] {
  const { code, session, sender, receiver } = exchange;
  const isRequest = sender ? !sender.isServer : receiver?.isServer;
  if (REPORT_TYPES.has(code) || PRIVATE_TYPES.has(code) || !(isRequest || opensChain)) return [];
  const fields = allFields(exchange.fields);
  const texts = (tag: number) => fields.filter((field) => field.tag === tag).map(({ text }) => text);
  const interests: Interest[] = [];
  const add = (book: string, buys: boolean, prices: string[] = []) => {
    const ranks = prices.map((price) => (buys ? -price : +price));
    const rank = ranks.length && !ranks.some(Number.isNaN) ? ranks.reduce((a, b) => Math.min(a, b)) : ANY_PRICE;
    interests.push({ book, buys, rank });
  };
  if (PRICED_TYPES.has(code) || MASS_TYPES.has(code)) add(`session ${session}`, MASS_TYPES.has(code));
  for (const instrument of new Set([...texts(Tag.Symbol), ...texts(Tag.SecurityID)])) {
    // What the venue passes on, such as a request for a quote, may have come from any chain.
    if (PRICED_TYPES.has(code) || !isRequest) add(`watched ${instrument}`, false);
    if (!PRICED_TYPES.has(code) || texts(Tag.StopPx).length) add(`watched ${instrument}`, true);
    if (!PRICED_TYPES.has(code)) continue;
    const [sides, prices] = [texts(Tag.Side), texts(Tag.Price)];
    const [bids, offers] = [texts(Tag.BidPx), texts(Tag.OfferPx)];
    if (bids.length || sides.some((side) => !SELLING_SIDES.has(side)))
      add(`book ${instrument}`, true, [...prices, ...bids]);
    if (offers.length || sides.some((side) => !BUYING_SIDES.has(side)))
      add(`book ${instrument}`, false, [...prices, ...offers]);
  }
  return interests;
}

/** Keenest last. */
function rest(queue: Resting[], resting: Resting): void {
  let [low, high] = [0, queue.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((queue[middle] as Resting).rank >= resting.rank) low = middle + 1;
    else high = middle;
  }
  queue.splice(low, 0, resting);
}

/** One pass through time. False when it joined nothing. */
function joinThoseThatMeet(
  exchanges: readonly Exchange[],
  partition: Partition<Exchange>,
  interestsIn: (group: Exchange[]) => Interest[],
): boolean {
  const places = new Map(exchanges.map((exchange, at) => [exchange, at]));
  const books = new Map<string, [sells: Resting[], buys: Resting[]]>();
  let hasJoined = false;
  for (const group of partition.group(exchanges)) {
    const chain = group[0] as Exchange;
    const [start, end] = [places.get(chain) ?? 0, places.get(group.at(-1) as Exchange) ?? 0];
    for (const { book, buys, rank } of interestsIn(group)) {
      const queues = books.get(book) ?? [[], []];
      books.set(book, queues);
      const opposite = queues[buys ? 0 : 1];
      let met: Resting | undefined;
      for (let other = opposite.at(-1); other && other.rank <= -rank; other = opposite.at(-1)) {
        opposite.pop();
        if (other.end < start) continue;
        hasJoined = partition.join(other.chain, chain) || hasJoined;
        met = { rank: met?.rank ?? other.rank, chain, end: Math.max(met?.end ?? end, other.end) };
      }
      if (met) opposite.push(met);
      rest(queues[buys ? 1 : 0], { rank, chain, end });
    }
  }
  return hasJoined;
}

/** Joins the chains of `partition` that cannot be replayed apart, and gives the messages of each case. */
export function groupIntoCases(exchanges: readonly Exchange[], partition: Partition<Exchange>): Exchange[][] {
  const interests = new Map<Exchange, Interest[]>();
  for (const chain of partition.group(exchanges)) {
    const [, ...later] = chain;
    if (later.length && later.every(isRefusal)) continue;
    for (const [at, exchange] of chain.entries()) interests.set(exchange, interestsOf(exchange, at === 0));
  }
  const known = (group: Exchange[]) => group.flatMap((exchange) => interests.get(exchange) ?? []);
  const everything = () => [true, false].map((buys) => ({ book: "", buys, rank: ANY_PRICE }));
  for (let round = 1; joinThoseThatMeet(exchanges, partition, round > MAX_ROUNDS ? everything : known); ) round++;
  return partition.group(exchanges);
}
