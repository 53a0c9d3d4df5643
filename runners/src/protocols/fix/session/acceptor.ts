import type { FixServerSettings } from "@tarpon/shared/services";
import { describeFault } from "../codec/faults.ts";
import { field, MsgType, Tag } from "../codec/tags.ts";
import type { WireMessage } from "../codec/wire-message.ts";
import type { Identity, Link, SessionContext } from "./context.ts";
import { isSet } from "./header-checks.ts";
import { Session, type SessionListener, tooLowText } from "./session.ts";
import type { SessionStore } from "./store.ts";

/** A server's session with one client. */
export class Acceptor extends Session {
  protected readonly checksCompIDs: boolean;
  protected readonly resendsAsHeartbeats = false;
  /** The client's DefaultApplVerID(1137), on FIXT.1.1. */
  applVerID: string | undefined;
  private readonly settings: FixServerSettings;

  constructor(
    context: SessionContext & { settings: FixServerSettings },
    identity: Identity,
    store: SessionStore,
    listener: SessionListener,
  ) {
    super(context, identity, store, listener);
    this.settings = context.settings;
    this.checksCompIDs = context.settings.checkCompIDs;
  }

  /** `logon` has the session's names and BeginString. */
  accept(link: Link, logon: WireMessage): void {
    this.identity.senderSub = logon.bytes(Tag.TargetSubID);
    this.identity.targetSub = logon.bytes(Tag.SenderSubID);
    this.attach(link);
    this.receive(logon);
  }

  protected receiveFirst(logon: WireMessage): void {
    const unanswerable = this.whyUnanswerable(logon);
    if (unanswerable) {
      this.refuse(logon, unanswerable);
      this.end(unanswerable);
      return;
    }
    const resets = isSet(logon, Tag.ResetSeqNumFlag) || this.settings.resetOnLogon;
    const objection = this.objectionTo(logon, resets);
    if (objection) {
      this.refuse(logon, `${objection}.`);
      this.hangUp(objection);
      return;
    }
    if (resets) this.reset();
    this.deliver(logon);
    const wanted = logon.number(Tag.NextExpectedMsgSeqNum);
    const firstUnsent = this.store.nextToSend;
    this.answer(logon);
    if (wanted > 0 && wanted < firstUnsent) this.outbox.resend(wanted, firstUnsent);
    this.becomeLoggedOn(logon, wanted > 0);
  }

  /** Grounds for closing without a word, as the Logon may not be the client's own. */
  private whyUnanswerable(logon: WireMessage): string | undefined {
    const { codec, clock, schedule } = this.context;
    const fault = this.identityFault(logon, clock());
    if (fault) return describeFault(fault);
    if (!schedule.isOpen(clock())) return `The session is open only ${schedule}.`;
    if (codec.isFixt && !logon.bytes(Tag.DefaultApplVerID)) return "The Logon lacks DefaultApplVerID(1137).";
    return undefined;
  }

  private objectionTo(logon: WireMessage, resets: boolean): string | undefined {
    const fault = this.dictionaryFault(logon);
    if (fault) return describeFault(fault).slice(0, -1);
    const number = logon.number(Tag.MsgSeqNum);
    if (number < 1) return "MsgSeqNum(34) must be 1 or more";
    if (logon.bytes(Tag.HeartBtInt) && logon.number(Tag.HeartBtInt) < 0) return "HeartBtInt(108) must not be negative";
    if (!this.settings.validateSequenceNumbers) return undefined;
    if (isSet(logon, Tag.ResetSeqNumFlag) && number !== 1) return "ResetSeqNumFlag(141)=Y needs MsgSeqNum(34)=1";
    if (!resets && number < this.store.nextExpected) return tooLowText(this.store.nextExpected, number);
    const next = resets ? 1 : this.store.nextToSend;
    const wanted = logon.number(Tag.NextExpectedMsgSeqNum);
    return wanted > next ? `NextExpectedMsgSeqNum(789) is ${wanted}, but the next to be sent is ${next}` : undefined;
  }

  protected answerReset(logon: WireMessage): void {
    this.answer(logon);
  }

  private answer(logon: WireMessage): void {
    const given = logon.number(Tag.HeartBtInt);
    const seconds = given < 0 ? this.settings.defaultHeartbeatInterval : given;
    const { nextExpected } = this.store;
    const expectedAfter = logon.number(Tag.MsgSeqNum) === nextExpected ? nextExpected + 1 : nextExpected;
    this.pulse.intervalMs = seconds * 1000;
    this.applVerID = this.context.codec.isFixt ? (logon.bytes(Tag.DefaultApplVerID) ?? this.applVerID) : undefined;
    const body = [
      field(Tag.EncryptMethod, 0),
      field(Tag.HeartBtInt, seconds),
      field(Tag.ResetSeqNumFlag, isSet(logon, Tag.ResetSeqNumFlag) ? "Y" : undefined),
      field(Tag.NextExpectedMsgSeqNum, logon.bytes(Tag.NextExpectedMsgSeqNum) && expectedAfter),
      field(Tag.DefaultApplVerID, this.applVerID),
    ];
    this.outbox.sendAdmin(MsgType.Logon, body.join(""));
  }
}
