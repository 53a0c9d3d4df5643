import { HEADER } from "../codec/layout.ts";
import { field, MsgType, Tag } from "../codec/tags.ts";
import type { WireMessage } from "../codec/wire-message.ts";
import type { Acceptor } from "../session/acceptor.ts";
import type { SessionContext } from "../session/context.ts";
import { isSet } from "../session/header-checks.ts";
import { unsupportedTypeReject } from "../session/rejects.ts";
import { reply, type Simulator } from "./simulator.ts";

const ECHOED_TYPES = new Set<string>([MsgType.NewOrderSingle, MsgType.Email, MsgType.SecurityDefinition]);
const NOT_ECHOED = new Set<number>([
  Tag.BeginString,
  Tag.BodyLength,
  Tag.MsgType,
  Tag.MsgSeqNum,
  Tag.SenderCompID,
  Tag.SenderSubID,
  Tag.TargetCompID,
  Tag.TargetSubID,
  Tag.SendingTime,
  Tag.PossDupFlag,
  Tag.OrigSendingTime,
  Tag.CheckSum,
]);

/** The application that QuickFIX's acceptance scripts assume. */
export class Echo implements Simulator {
  private readonly orderIds = new Map<Acceptor, Set<string | undefined>>();

  constructor(private readonly context: SessionContext) {}

  receive(message: WireMessage, client: Acceptor): void {
    if (!ECHOED_TYPES.has(message.code)) {
      const reject = unsupportedTypeReject(message, this.context.codec.beginString);
      // QuickFIX names the application's version here, and its scripts expect that.
      reply(client, { ...reject, body: reject.body + field(Tag.DefaultApplVerID, client.applVerID) });
    } else if (!this.isRepeatedOrder(message, client)) {
      const header = message.copyFields((tag, slot) => slot?.section === HEADER && !NOT_ECHOED.has(tag));
      const body = message.copyFields((tag, slot) => slot?.section !== HEADER && !NOT_ECHOED.has(tag));
      reply(client, { code: message.code, header, body });
    }
  }

  private isRepeatedOrder(message: WireMessage, client: Acceptor): boolean {
    if (message.code !== MsgType.NewOrderSingle) return false;
    const seen = this.orderIds.get(client) ?? new Set();
    const id = message.bytes(Tag.ClOrdID);
    const isRepeated = seen.has(id) && isSet(message, Tag.PossResend);
    this.orderIds.set(client, seen.add(id));
    return isRepeated;
  }

  loggedOut(client: Acceptor): void {
    this.orderIds.delete(client);
  }
}
