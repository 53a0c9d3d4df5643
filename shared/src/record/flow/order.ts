import type { Findings } from "../findings.ts";
import { MsgType, NEW_ORDER_TYPES, REPORT_TYPES, Tag } from "../tags.ts";
import type { Chains } from "./chains.ts";
import { type Exchange, isFill, textAt } from "./exchange.ts";

/** OrdStatus(39): new, pending new and rejected. */
const OPENING_STATUSES = new Set("0A8");

/** An answer that its request alone brings about, where a fill or a mass cancel takes a second one. */
function acknowledges(answer: Exchange, request: Exchange): boolean {
  if (answer.code !== MsgType.ExecutionReport) return REPORT_TYPES.has(answer.code);
  return !isFill(answer) && (!NEW_ORDER_TYPES.has(request.code) || OPENING_STATUSES.has(textAt(answer, Tag.OrdStatus)));
}

/**
 * QuickFIX writes a log for each session. Files, and stretches that share no session, are interleaved by time, each in its own
 * order. Within one tick of the clock, an order goes before a fill that it may have caused.
 */
export function interleave(exchanges: readonly Exchange[], findings: Findings): Exchange[] {
  const lastOf = new Map(exchanges.map(({ session }, at) => [session, at]));
  let [stretch, end, time, stage] = [-1, -1, 0, 0];
  const keyed = exchanges.map((exchange, at) => {
    if (at > end || exchange.source.file !== exchanges[at - 1]?.source.file)
      [stretch, time, stage] = [stretch + 1, 0, 0];
    end = Math.max(end, lastOf.get(exchange.session) ?? at);
    if (exchange.at > time) [time, stage] = [exchange.at, 0];
    if (isFill(exchange)) stage = 1;
    return { exchange, time, stage, stretch };
  });
  if (stretch < 1 || exchanges.some(({ at }) => !at)) return [...exchanges];
  keyed.sort((one, other) => one.time - other.time || one.stage - other.stage);
  const requests = keyed.filter(({ exchange }) => exchange.sender);
  for (const [at, { exchange, time, stretch }] of requests.entries()) {
    if (requests[at - 1]?.time !== time || requests[at - 1]?.stretch === stretch) continue;
    findings.note(exchange.source, "Another session sent a message at the same time. Check the order of their rows.");
  }
  return keyed.map(({ exchange }) => exchange);
}

/**
 * Moves each acknowledgement up to its request, so that orders which were sent in a burst, on several connections,
 * reach the venue in one order every time. What each side sent stays in its order.
 */
export function awaitAcknowledgements(exchanges: readonly Exchange[], { requests, origins }: Chains): Exchange[] {
  const ranks = new Map<Exchange, number>();
  const lastRanks = new Map<string, number>();
  for (const [at, exchange] of exchanges.entries()) {
    const request = requests.get(exchange);
    const givers = exchange.fields.flatMap((field) => origins.get(field)?.exchange ?? []);
    const causes = request?.sender && acknowledges(exchange, request) ? [request, ...givers] : undefined;
    const earliest = causes?.reduce((latest, cause) => Math.max(latest, ranks.get(cause) ?? 0), 0) ?? at;
    const rank = Math.max(earliest, lastRanks.get(exchange.stream) ?? 0);
    ranks.set(exchange, rank);
    lastRanks.set(exchange.stream, rank);
  }
  return exchanges.toSorted((one, other) => (ranks.get(one) ?? 0) - (ranks.get(other) ?? 0));
}
