import { allFields, type Field } from "../layout.ts";
import { MsgType, NEW_ORDER_TYPES, REPORT_TYPES, Tag } from "../tags.ts";
import { type Exchange, isFill, textAt } from "./exchange.ts";
import { ANY_FAMILY, type IdKind, idKindOf, VENUE_FAMILY } from "./ids.ts";
import { Partition } from "./partition.ts";

/** Where an id was first given. */
export interface Origin {
  exchange: Exchange;
  field: Field;
}

export interface Chains {
  partition: Partition<Exchange>;
  /** For each field that gives an id, or repeats one. */
  origins: Map<Field, Origin>;
  /** For each first answer, what it answers. */
  requests: Map<Exchange, Exchange>;
}

interface Id {
  field: Field;
  kind: IdKind;
  known?: Origin;
}

const MARKET_DATA_TYPES = new Set("WXY");

class Linker implements Chains {
  readonly partition = new Partition<Exchange>();
  readonly origins = new Map<Field, Origin>();
  readonly requests = new Map<Exchange, Exchange>();
  /** By session, family and value; and by the last two alone. */
  private readonly ids = new Map<string, Origin>();
  private readonly byNumber = new Map<string, Exchange>();
  /** By session: the requests of each chain that await an answer, the last request, and the last subscription. */
  private readonly awaiting = new Map<Exchange, Exchange[]>();
  private readonly lastRequests = new Map<string, Exchange>();
  private readonly subscriptions = new Map<string, Exchange>();
  private readonly answered = new Set<Exchange>();
  /** Sessions that only listen, as for drop copies, hear of the ids of others. */
  private readonly talking: Set<string>;

  constructor(exchanges: readonly Exchange[]) {
    this.talking = new Set(exchanges.filter(({ sender }) => sender).map(({ session }) => session));
  }

  private find(exchange: Exchange, { family }: IdKind, text: string): Origin | undefined {
    const key = `${family}\x01${text}`;
    const own = this.ids.get(`${exchange.session}\x01${key}`);
    const isShared = !this.talking.has(exchange.session) || (exchange.sender && VENUE_FAMILY.test(family));
    return own ?? (isShared ? this.ids.get(key) : undefined);
  }

  private give(origin: Origin, { family }: IdKind): void {
    const { exchange, field } = origin;
    this.origins.set(field, origin);
    for (const key of [`${family}\x01${field.text}`, `${ANY_FAMILY}\x01${field.text}`]) {
      // A reject points to what the other side sent, never to a report's own id.
      if (!key.startsWith(family) && REPORT_TYPES.has(exchange.code)) continue;
      this.ids.set(`${exchange.session}\x01${key}`, origin).set(key, origin);
    }
  }

  private idsOf(exchange: Exchange): Id[] {
    const ids: Id[] = [];
    for (const field of allFields(exchange.fields)) {
      const kind = idKindOf(field);
      if (!kind) continue;
      const known = this.find(exchange, kind, field.text);
      // Counters start again with the session, so a new order's id is new then, however familiar.
      const isReissued =
        NEW_ORDER_TYPES.has(exchange.code) &&
        known?.exchange.stream === exchange.stream &&
        known.exchange.epoch !== exchange.epoch;
      ids.push({ field, kind, known: isReissued ? undefined : known });
    }
    return ids;
  }

  /** The message that a reject names by its number. */
  private rejected(exchange: Exchange): Exchange | undefined {
    const field = exchange.fields.find(({ tag }) => tag === Tag.RefSeqNum);
    const key = `${exchange.session}\x01${textAt(exchange, Tag.TargetCompID)}\x01${Number(field?.text)}`;
    const request = field && this.byNumber.get(key);
    const number = request?.fields.find(({ tag }) => tag === Tag.MsgSeqNum);
    if (field && request && number) this.origins.set(field, { exchange: request, field: number });
    return request;
  }

  /** For a message with no id of the other side's: the request that it must be the answer to. */
  private presumedRequest({ session, code, sender, stream }: Exchange, ids: Id[]): Exchange | undefined {
    const echoesAnother = ids.some(({ kind }) => /(?:ClOrd|Req|Request)ID$/.test(kind.family));
    const isNumbered = code === MsgType.Reject;
    if (echoesAnother || isNumbered || (sender && !sender.isServer)) return undefined;
    if (MARKET_DATA_TYPES.has(code)) return this.subscriptions.get(session);
    const last = this.lastRequests.get(session);
    return last && last.stream !== stream && !this.answered.has(last) ? last : undefined;
  }

  add(exchange: Exchange): void {
    const { partition } = this;
    const { session, stream, code } = exchange;
    const ids = this.idsOf(exchange);
    const pointersLast = ids.toSorted((one, other) => Number(one.kind.isPointer) - Number(other.kind.isPointer));
    const known = pointersLast.flatMap((id) => id.known?.exchange ?? []);
    const theirs = known.filter((origin) => origin.stream !== stream);
    const rejected = this.rejected(exchange);
    // A venue may use an id of its own twice, so those count only in a report that has none of the client's.
    const isReport = REPORT_TYPES.has(code) || MARKET_DATA_TYPES.has(code);
    const links = isReport && (theirs.length || rejected) ? theirs : known;
    const presumed = rejected ?? (links.length ? undefined : this.presumedRequest(exchange, ids));
    for (const earlier of presumed ? [presumed, ...links] : links) this.join(earlier, exchange);

    for (const { field, kind, known } of ids) {
      const isPointer = kind.isPointer || (VENUE_FAMILY.test(kind.family) && exchange.sender && !isReport);
      if (known && partition.rootOf(known.exchange) === partition.rootOf(exchange)) this.origins.set(field, known);
      else if (!isPointer) this.give({ exchange, field }, kind);
    }
    this.answer(exchange, presumed, theirs);

    const number = Number(textAt(exchange, Tag.MsgSeqNum) || Number.NaN);
    if (number) this.byNumber.set(`${session}\x01${textAt(exchange, Tag.SenderCompID)}\x01${number}`, exchange);
    if (code === MsgType.MarketDataRequest) this.subscriptions.set(session, exchange);
    if (isReport || (!exchange.sender && !exchange.receiver?.isServer)) return;
    this.lastRequests.set(session, exchange);
    const root = partition.rootOf(exchange);
    if (!this.awaiting.get(root)?.push(exchange)) this.awaiting.set(root, [exchange]);
  }

  private join(earlier: Exchange, exchange: Exchange): void {
    const [kept, joined] = [this.partition.rootOf(earlier), this.partition.rootOf(exchange)];
    const moved = this.partition.join(kept, joined) ? this.awaiting.get(joined) : undefined;
    if (moved) this.awaiting.set(kept, moved.concat(this.awaiting.get(kept) ?? []));
  }

  /** A status request gives no id of its own, so failing that it is the chain's oldest open request. */
  private answer(exchange: Exchange, named: Exchange | undefined, givers: Exchange[]): void {
    const open = this.awaiting.get(this.partition.rootOf(exchange)) ?? [];
    while (open[0] && this.answered.has(open[0])) open.shift();
    const request = [named, ...givers, isFill(exchange) ? undefined : open[0]].find(
      (each) => each?.session === exchange.session && each.stream !== exchange.stream && !this.answered.has(each),
    );
    if (!request) return;
    this.answered.add(request);
    this.requests.set(exchange, request);
  }
}

/** Joins each request with its answers, and with the later requests that name it. */
export function linkChains(exchanges: readonly Exchange[]): Chains {
  const linker = new Linker(exchanges);
  for (const exchange of exchanges) linker.add(exchange);
  return linker;
}
