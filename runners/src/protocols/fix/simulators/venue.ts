import { Big, type BigDecimal, toDecimal } from "@tarpon/shared/message";
import { RoundingMode } from "bigdecimal.js";
import { MsgType, Tag } from "../codec/tags.ts";
import type { WireMessage } from "../codec/wire-message.ts";
import type { Acceptor } from "../session/acceptor.ts";
import type { SessionContext } from "../session/context.ts";
import { unsupportedTypeReject } from "../session/rejects.ts";
import { Composer, echoOf, type Values } from "./composer.ts";
import { OrderBook, type Resting } from "./order-book.ts";
import { reply, type Simulator } from "./simulator.ts";

const Status = { New: "0", PartlyFilled: "1", Filled: "2", Canceled: "4", Rejected: "8" } as const;
const [BUY, SELL, LIMIT, TRADE] = ["1", "2", "2", "F"];
const [TOO_LATE, UNKNOWN_ORDER] = ["0", "1"];
const AVERAGE_PRICE_DECIMALS = 8;
const ZERO = Big(0);
const ECHOED = [
  Tag.ClOrdID,
  Tag.Side,
  Tag.Symbol,
  Tag.SecurityID,
  Tag.SecurityIDSource,
  Tag.OrderQty,
  Tag.Price,
  Tag.NoPartyIDs,
];

interface Order extends Resting {
  owner: Acceptor;
  request: WireMessage;
  id: string;
  status: string;
  leaves: BigDecimal;
  filled: BigDecimal;
  notional: BigDecimal;
}

const decimalOf = (message: WireMessage, tag: number) => toDecimal(message.bytes(tag) ?? null);
const plain = (number: BigDecimal) => number.stripTrailingZeros().toPlainString();
const instrumentOf = (order: WireMessage) => order.bytes(Tag.Symbol) ?? order.bytes(Tag.SecurityID);

function whyRejected(request: WireMessage): string | undefined {
  if ((decimalOf(request, Tag.OrderQty) ?? ZERO).signum() <= 0) return "OrderQty must be positive";
  if (!instrumentOf(request)) return "Symbol is required";
  if (request.bytes(Tag.OrdType) !== LIMIT || !decimalOf(request, Tag.Price)) {
    return "Only limit orders with a Price are supported";
  }
  const side = request.bytes(Tag.Side);
  return side === BUY || side === SELL ? undefined : "Side must be buy or sell";
}

/** A small exchange: limit orders and cancels, with a price-time book for each instrument. */
export class Venue implements Simulator {
  private readonly composer: Composer;
  private readonly books = new Map<string | undefined, OrderBook<Order>>();
  /** By owner and ClOrdID. The latest use of an id wins. */
  private readonly orders = new Map<Acceptor, Map<string | undefined, Order>>();
  private readonly hasTradeType: boolean;
  private orderCount = 0;
  private reportCount = 0;

  constructor(private readonly context: SessionContext) {
    this.composer = new Composer(context);
    this.hasTradeType = context.codec.beginString > "FIX.4.2" && this.composer.allows(Tag.ExecType, TRADE);
  }

  receive(message: WireMessage, client: Acceptor): void {
    if (message.code === MsgType.NewOrderSingle) this.place(message, client);
    else if (message.code === MsgType.OrderCancelRequest) this.cancel(message, client);
    else reply(client, unsupportedTypeReject(message, this.context.codec.beginString));
  }

  private place(request: WireMessage, owner: Acceptor): void {
    const rejection = whyRejected(request);
    const order: Order = {
      owner,
      request,
      id: `O${++this.orderCount}`,
      buys: request.bytes(Tag.Side) === BUY,
      price: decimalOf(request, Tag.Price) ?? ZERO,
      status: rejection ? Status.Rejected : Status.New,
      leaves: (!rejection && decimalOf(request, Tag.OrderQty)) || ZERO,
      filled: ZERO,
      notional: ZERO,
    };
    this.report(order, { [Tag.Text]: rejection });
    if (rejection) return;
    this.orders.set(owner, (this.orders.get(owner) ?? new Map()).set(request.bytes(Tag.ClOrdID), order));
    const book = this.bookOf(order);
    for (let resting = book.matchFor(order); resting && order.leaves.signum(); resting = book.matchFor(order)) {
      const quantity = order.leaves.min(resting.leaves);
      this.fill(resting, quantity, resting);
      this.fill(order, quantity, resting);
      if (!resting.leaves.signum()) book.remove(resting);
    }
    if (order.leaves.signum()) book.add(order);
  }

  private bookOf({ request }: Order): OrderBook<Order> {
    const book = this.books.get(instrumentOf(request)) ?? new OrderBook();
    this.books.set(instrumentOf(request), book);
    return book;
  }

  /** A cross trades at the resting order's price. */
  private fill(order: Order, quantity: BigDecimal, resting: Order): void {
    order.leaves = order.leaves.subtract(quantity);
    order.filled = order.filled.add(quantity);
    order.notional = order.notional.add(quantity.multiply(resting.price));
    order.status = order.leaves.signum() ? Status.PartlyFilled : Status.Filled;
    this.report(order, {
      [Tag.ExecType]: this.hasTradeType ? TRADE : order.status,
      [Tag.LastQty]: plain(quantity),
      [Tag.LastPx]: resting.request.bytes(Tag.Price),
    });
  }

  private cancel(request: WireMessage, client: Acceptor): void {
    const order = this.orders.get(client)?.get(request.bytes(Tag.OrigClOrdID));
    const ids = echoOf(request, [Tag.ClOrdID, Tag.OrigClOrdID]);
    if (order?.leaves.signum()) {
      this.bookOf(order).remove(order);
      order.leaves = ZERO;
      order.status = Status.Canceled;
      this.report(order, ids);
      return;
    }
    const rejection = this.composer.compose(MsgType.OrderCancelReject, {
      ...ids,
      [Tag.OrderID]: order?.id ?? "NONE",
      [Tag.OrdStatus]: order?.status ?? Status.Rejected,
      [Tag.CxlRejResponseTo]: "1",
      [Tag.CxlRejReason]: order ? TOO_LATE : UNKNOWN_ORDER,
      [Tag.Text]: order ? "Too late to cancel" : "Unknown order",
      [Tag.TransactTime]: this.composer.now(),
    });
    reply(client, rejection);
  }

  private report(order: Order, particulars: Values): void {
    const { filled, notional } = order;
    const average = filled.signum() ? notional.divide(filled, AVERAGE_PRICE_DECIMALS, RoundingMode.HALF_UP) : ZERO;
    // Before FIX 4.2, every report must have the last quantity and price.
    const noTrade = this.context.codec.beginString < "FIX.4.2" ? "0" : undefined;
    const report = this.composer.compose(MsgType.ExecutionReport, {
      ...echoOf(order.request, ECHOED),
      [Tag.OrderID]: order.id,
      [Tag.ExecID]: `${this.context.codec.beginString === "FIX.4.0" ? "" : "E"}${++this.reportCount}`,
      [Tag.ExecTransType]: "0",
      [Tag.ExecType]: order.status,
      [Tag.OrdStatus]: order.status,
      [Tag.LeavesQty]: plain(order.leaves),
      [Tag.CumQty]: plain(filled),
      [Tag.AvgPx]: plain(average),
      [Tag.LastQty]: noTrade,
      [Tag.LastPx]: noTrade,
      [Tag.TransactTime]: this.composer.now(),
      ...particulars,
    });
    reply(order.owner, report);
  }
}
