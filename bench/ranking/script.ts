// What a case sends, and what a correct venue answers. Fields are wire text, by name.

export type Fields = Record<string, string>;
export const CLIENTS = ["east", "west"] as const;
export type Client = (typeof CLIENTS)[number];
export const [BUY, SELL] = ["1", "2"] as const;

export interface Order {
  client: Client;
  id: string;
  symbol: string;
  side: string;
  quantity: number;
  price: number;
  leaves: number;
  filled: number;
}

export interface Request {
  is: "request";
  order: Order;
  type: "NewOrderSingle" | "OrderCancelRequest";
  id: string;
  fields: Fields;
}

export interface Answer {
  is: "answer";
  order: Order;
  type: "ExecutionReport" | "OrderCancelReject";
  /** Its ClOrdID, and how many earlier answers have that. */
  id: string;
  earlier: number;
  /** The request that made the venue send it. */
  cause: Request;
  /** Answers that are in flight together have the same. */
  burst: number;
  fields: Fields;
}

const termsOf = ({ symbol, side, quantity }: Order) => ({ Symbol: symbol, Side: side, OrderQty: `${quantity}` });

export class Script {
  readonly steps: (Request | Answer)[] = [];
  private inFlight: Answer[] = [];
  private readonly book: Order[] = [];
  private readonly answered = new Map<string, number>();
  private requests = 0;
  private bursts = 0;

  constructor(readonly name: string) {}

  /** Orders must be placed best price first, as they are matched in the order placed. */
  place(client: Client, side: string, quantity: number, price: number, instrument = "A"): Order {
    const [id, symbol] = [this.nextId(), this.name + instrument];
    const order: Order = { client, id, symbol, side, quantity, price, leaves: quantity, filled: 0 };
    const request = this.send(order, "NewOrderSingle", id, { OrdType: "2", Price: `${price}` });
    this.report(order, request, { ExecType: "0", OrdStatus: "0" });
    for (const resting of this.book) {
      const crosses = side === BUY ? price >= resting.price : price <= resting.price;
      const traded =
        crosses && resting.symbol === symbol && resting.side !== side && Math.min(order.leaves, resting.leaves);
      if (!traded) continue;
      for (const each of [resting, order]) {
        each.leaves -= traded;
        each.filled += traded;
        const last = { LastQty: `${traded}`, LastPx: `${resting.price}` };
        this.report(each, request, { ExecType: "F", OrdStatus: each.leaves ? "1" : "2", ...last });
      }
    }
    this.book.push(order);
    return order;
  }

  cancel(order: Order): void {
    const ids = { ClOrdID: this.nextId(), OrigClOrdID: order.id };
    const request = this.send(order, "OrderCancelRequest", ids.ClOrdID, ids);
    if (order.leaves) {
      order.leaves = 0;
      this.report(order, request, { ...ids, ExecType: "4", OrdStatus: "4" });
    } else this.answer(order, request, "OrderCancelReject", { ...ids, OrdStatus: "2", CxlRejReason: "0" });
  }

  /** The matrix now looks for every answer that is in flight. */
  receive(): void {
    this.steps.push(...this.inFlight);
    this.inFlight = [];
    this.bursts++;
  }

  private nextId = () => `${this.name}-${++this.requests}`;

  private send(order: Order, type: Request["type"], id: string, fields: Fields): Request {
    const request: Request = { is: "request", order, type, id, fields: { ClOrdID: id, ...termsOf(order), ...fields } };
    this.steps.push(request);
    return request;
  }

  private report(order: Order, cause: Request, fields: Fields): void {
    const state = { Price: `${order.price}`, LeavesQty: `${order.leaves}`, CumQty: `${order.filled}` };
    this.answer(order, cause, "ExecutionReport", { ClOrdID: order.id, ...termsOf(order), ...state, ...fields });
  }

  private answer(order: Order, cause: Request, type: Answer["type"], fields: Fields): void {
    const id = fields.ClOrdID as string;
    const earlier = this.answered.get(id) ?? 0;
    this.answered.set(id, earlier + 1);
    this.inFlight.push({ is: "answer", order, type, id, earlier, cause, burst: this.bursts, fields });
  }
}
