import { Reason } from "../codec/faults.ts";
import { MsgType, Tag } from "../codec/tags.ts";
import type { WireMessage } from "../codec/wire-message.ts";
import type { Acceptor } from "../session/acceptor.ts";
import type { SessionContext } from "../session/context.ts";
import { rejectOf } from "../session/rejects.ts";
import { Composer, echoOf, type Values } from "./composer.ts";
import { reply, type Simulator } from "./simulator.ts";

// Sailfish's applications. Their answers are odd FIX, such as a new order with ExecType 2, and matrices expect that.

const [MARKET, LIMIT, FOREX_LIMIT] = ["1", "2", "F"];
const BUY_SELL_OR_SHORT = new Set<unknown>(["1", "2", "5"]);
const FILL_PRICE = "12.3";
const [NEW, FILLED, TRADE] = ["0", "2", "F"];

/** From FIX 4.4 on, the standard dictionaries have no ExecType 2, and a client would reject it. */
function execTypeFor(composer: Composer, orderStatus: string | undefined): string {
  if (composer.allows(Tag.ExecType, FILLED)) return FILLED;
  return orderStatus === FILLED ? TRADE : NEW;
}

/** `FIXTESTApplication`: acknowledges each order, and fills it unless it is a limit order. */
export class TestApplication implements Simulator {
  private readonly composer: Composer;
  private reports = 0;

  constructor(private readonly context: SessionContext) {
    this.composer = new Composer(context);
  }

  receive(order: WireMessage, client: Acceptor): void {
    if (order.code !== MsgType.NewOrderSingle) return;
    const type = order.bytes(Tag.OrdType);
    if (type !== MARKET && type !== LIMIT && type !== FOREX_LIMIT) {
      reply(client, rejectOf(order, { reason: Reason.OutOfRange, tag: Tag.OrdType }, this.context.codec.beginString));
      return;
    }
    if (!BUY_SELL_OR_SHORT.has(order.bytes(Tag.Side))) return;
    const quantity = order.bytes(Tag.OrderQty);
    this.report(order, client, { [Tag.OrdStatus]: NEW, [Tag.LeavesQty]: quantity, [Tag.CumQty]: "0" });
    if (type === LIMIT) return;
    this.report(order, client, {
      [Tag.OrdStatus]: FILLED,
      [Tag.LeavesQty]: "0",
      [Tag.CumQty]: quantity,
      [Tag.OrderQty]: quantity,
      [Tag.LastPx]: FILL_PRICE,
      [Tag.AvgPx]: FILL_PRICE,
    });
  }

  private report(order: WireMessage, client: Acceptor, values: Values): void {
    const id = String(++this.reports);
    const common = {
      [Tag.OrderID]: id,
      [Tag.ExecID]: id,
      [Tag.ExecType]: execTypeFor(this.composer, values[Tag.OrdStatus]),
    };
    const echoed = echoOf(order, [Tag.ClOrdID, Tag.Side, Tag.Text]);
    reply(client, this.composer.compose(MsgType.ExecutionReport, { ...echoed, ...common, ...values }));
  }
}

/** `DemoServerApplication`: one report for each order. */
export class DemoApplication implements Simulator {
  private readonly composer: Composer;
  private lastId = 1;

  constructor(context: SessionContext) {
    this.composer = new Composer(context);
  }

  receive(order: WireMessage, client: Acceptor): void {
    if (order.code !== MsgType.NewOrderSingle) return;
    const id = String(++this.lastId);
    const report = this.composer.compose(MsgType.ExecutionReport, {
      ...echoOf(order, [Tag.ClOrdID, Tag.Side, Tag.SecurityID, Tag.SecurityIDSource, Tag.OrdType, Tag.OrderQty]),
      [Tag.OrderID]: id,
      [Tag.ExecID]: id,
      [Tag.ExecType]: execTypeFor(this.composer, NEW),
      [Tag.OrdStatus]: NEW,
      [Tag.CumQty]: "0",
      [Tag.LeavesQty]: order.bytes(Tag.OrderQty),
      [Tag.TransactTime]: this.composer.now(),
    });
    reply(client, report);
  }
}
