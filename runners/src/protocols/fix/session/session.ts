import type { Message } from "@tarpon/shared/message";
import type { Traffic } from "../../../services/service.ts";
import type { Draft } from "../codec/encoder.ts";
import { describeFault, type Fault, REASON_TEXT, Reason } from "../codec/faults.ts";
import { field, isSessionType, MsgType, SOH, Tag } from "../codec/tags.ts";
import { WireMessage } from "../codec/wire-message.ts";
import type { Identity, Link, SessionContext } from "./context.ts";
import { compIdFault, isSet, latencyFault, possibleDuplicateFault } from "./header-checks.ts";
import { Outbox } from "./outbox.ts";
import { Pulse } from "./pulse.ts";
import { rejectOf } from "./rejects.ts";
import { Sequencer } from "./sequencer.ts";
import type { SessionStore } from "./store.ts";

export type SessionState = "offline" | "loggingOn" | "loggedOn" | "loggingOut";

export interface SessionListener {
  loggedOn(): void;
  /** `reason` is a sentence. */
  ended(reason: string, wasLoggedOn: boolean): void;
  /** Valid, in sequence, and already recorded. */
  application(message: WireMessage): void;
}

/** How long the peer has to answer a Logout that its own fault caused. */
const FAULT_LOGOUT_MS = 2000;

export const tooLowText = (expected: number, number: number) =>
  `MsgSeqNum too low, expecting ${expected} but received ${number}`;

/**
 * The FIX session layer between two names. It outlives its connections, and knows neither sockets nor timers: messages
 * come in through `receive`, time through `tick`, and bytes go out through a `Link`. Subclasses do the Logon.
 */
export abstract class Session {
  state: SessionState = "offline";
  readonly outbox: Outbox;
  protected readonly pulse = new Pulse();
  protected readonly sequencer: Sequencer;
  /** We sent ResetSeqNumFlag(141)=Y, so the next Logon is an answer. */
  protected askedForReset = false;
  /** For the peer's Logon or Logout. */
  private deadline = 0;
  private logoutReason = "";
  private sawLogout = false;

  constructor(
    protected readonly context: SessionContext,
    readonly identity: Identity,
    readonly store: SessionStore,
    protected readonly listener: SessionListener,
  ) {
    this.outbox = new Outbox(context, identity, store);
    this.sequencer = new Sequencer(context, store, this.outbox);
  }

  get heartbeatMillis(): number {
    return this.pulse.intervalMs;
  }

  get peer(): string {
    return this.outbox.peer;
  }

  protected abstract readonly checksCompIDs: boolean;
  protected abstract readonly resendsAsHeartbeats: boolean;
  /** The first message of a connection. */
  protected abstract receiveFirst(message: WireMessage): void;
  /** Answers a Logon that resets a running session. */
  protected abstract answerReset(logon: WireMessage): void;
  /** Reads the Text of a Reject or a Logout for the number that the peer wants next. */
  protected heedText(_message: WireMessage): void {}

  protected attach(link: Link): void {
    const { clock, settings } = this.context;
    this.resetIfStale();
    this.outbox.link = link;
    this.store.setConnected(true);
    this.state = "loggingOn";
    this.deadline = settings.logonTimeout ? clock() + settings.logonTimeout * 1000 : Infinity;
    this.askedForReset = this.sawLogout = false;
  }

  protected reset(): void {
    this.sequencer.abandonGap();
    this.store.reset(this.context.clock());
  }

  /** Sets either number without telling the peer. */
  renumber(nextToSend: number | undefined, nextExpected: number | undefined): void {
    this.resetIfStale();
    if (nextToSend) this.store.nextToSend = nextToSend;
    if (!nextExpected) return;
    this.sequencer.abandonGap();
    this.store.nextExpected = nextExpected;
  }

  /** The numbers are those of an earlier opening of the schedule, and the next Logon starts from 1. */
  get isStale(): boolean {
    return this.state === "offline" && !this.context.schedule.isSameSession(this.store.startedAt, this.context.clock());
  }

  private resetIfStale(): void {
    if (this.isStale) this.reset();
  }

  /** Counts the peer's Logon, once ours has gone. */
  protected becomeLoggedOn(logon: WireMessage, peerResendsUnasked: boolean): void {
    this.state = "loggedOn";
    this.sequencer.count(logon.number(Tag.MsgSeqNum), !peerResendsUnasked);
    this.context.recorder.event("INFO", "LOGGEDIN", `Logged on with ${this.peer}.`);
    this.listener.loggedOn();
  }

  receive(message: WireMessage, swallowed = false): void {
    const now = this.context.clock();
    this.pulse.heard(now);
    if (this.state === "offline") this.refuse(message, "It came after the session had ended.");
    else if (this.state === "loggingOn") this.receiveFirst(message);
    else if (this.admit(message, now)) {
      const number = message.number(Tag.MsgSeqNum);
      if (this.sequencer.isEarly(number) && !isActedOnAtOnce(message)) this.sequencer.hold(message, number, swallowed);
      else this.process(message, number);
    }
    this.catchUp();
  }

  private catchUp(): void {
    while (this.state !== "offline") {
      const held = this.sequencer.nextHeld();
      if (!held) return;
      this.process(held, held.number(Tag.MsgSeqNum));
    }
  }

  /** Checks what makes a message part of this session at all. */
  private admit(message: WireMessage, now: number): boolean {
    const { beginString } = this.context.codec;
    const number = message.number(Tag.MsgSeqNum);
    if (message.bytes(Tag.BeginString) !== beginString) {
      this.refuse(message, `BeginString(8) is ${message.bytes(Tag.BeginString)}, not ${beginString}.`);
      this.sequencer.countIfNext(number);
      this.logoutForFault("Incorrect BeginString");
      return false;
    }
    if (number < 0) {
      this.refuse(message, "MsgSeqNum(34) is missing, or not a number.");
      this.hangUp("MsgSeqNum(34) is missing or not a number");
      return false;
    }
    const fault = this.identityFault(message, now);
    if (fault) this.reject(message, number, fault);
    return !fault;
  }

  protected identityFault(message: WireMessage, now: number): Fault | undefined {
    const fault = this.checksCompIDs ? compIdFault(message, this.identity) : undefined;
    return fault ?? latencyFault(message, this.context, now);
  }

  /** With rejectInvalidMessage off, a fault is only a warning. */
  protected dictionaryFault(message: WireMessage): Fault | undefined {
    const { codec, settings, recorder } = this.context;
    const fault = codec.faultOf(message);
    if (!fault || settings.rejectInvalidMessage) return fault;
    recorder.warn(`Accepted an invalid message from ${this.peer}. ${describeFault(fault)}`);
    return undefined;
  }

  private process(message: WireMessage, number: number): void {
    const fault = this.dictionaryFault(message) ?? possibleDuplicateFault(message, this.context);
    if (fault) this.reject(message, number, fault);
    else if (this.sequencer.isLate(number) && !isActedOnAtOnce(message)) this.receiveLate(message, number);
    else if (isSessionType(message.code)) this.processAdmin(message, number);
    else {
      this.sequencer.count(number);
      this.deliver(message);
      this.listener.application(message);
    }
  }

  private receiveLate(message: WireMessage, number: number): void {
    if (isSet(message, Tag.PossDupFlag)) {
      this.context.recorder.received(this.peer, message, this.sequencer.rowAskedFor(number));
      return;
    }
    const text = tooLowText(this.store.nextExpected, number);
    this.refuse(message, `${text}.`);
    this.hangUp(text);
  }

  private processAdmin(message: WireMessage, number: number): void {
    if (message.code === MsgType.SequenceReset) {
      this.receiveSequenceReset(message, number);
      return;
    }
    this.deliver(message);
    switch (message.code) {
      case MsgType.TestRequest:
        this.outbox.sendAdmin(MsgType.Heartbeat, field(Tag.TestReqID, message.bytes(Tag.TestReqID)));
        break;
      case MsgType.ResendRequest:
        this.outbox.resend(...this.rangeAskedBy(message), this.resendsAsHeartbeats);
        break;
      case MsgType.Reject:
        this.heedText(message);
        break;
      case MsgType.Logout:
        this.receiveLogout(message);
        return;
      case MsgType.Logon:
        if (isSet(message, Tag.ResetSeqNumFlag)) this.receiveReset(message);
        break;
    }
    this.sequencer.count(number);
  }

  private rangeAskedBy(request: WireMessage): [first: number, last: number] {
    const last = request.number(Tag.EndSeqNo);
    const isOpenEnded = last <= 0 || (last === 999_999 && this.context.codec.beginString <= "FIX.4.2");
    return [Math.max(1, request.number(Tag.BeginSeqNo)), isOpenEnded ? Infinity : last];
  }

  private receiveReset(logon: WireMessage): void {
    if (this.askedForReset) this.store.nextExpected = 1;
    else {
      this.reset();
      this.answerReset(logon);
    }
    this.askedForReset = false;
  }

  private receiveSequenceReset(message: WireMessage, number: number): void {
    const next = message.number(Tag.NewSeqNo);
    const least = this.store.nextExpected + (isSet(message, Tag.GapFillFlag) ? 1 : 0);
    if (next < least && (this.context.settings.validateSequenceNumbers || next < 1)) {
      this.reject(message, number, { reason: Reason.OutOfRange, detail: `NewSeqNo(36) must be at least ${least}` });
      return;
    }
    this.deliver(message);
    // What did arrive is delivered, even though the peer now skips its number.
    for (const skipped of this.sequencer.skipTo(next)) {
      const fault = this.dictionaryFault(skipped);
      if (fault) this.refuse(skipped, describeFault(fault));
      else this.deliver(skipped);
      if (!fault && !isSessionType(skipped.code)) this.listener.application(skipped);
    }
  }

  private receiveLogout(logout: WireMessage): void {
    const wasAsked = this.state === "loggingOut";
    this.sequencer.countIfNext(logout.number(Tag.MsgSeqNum));
    this.sawLogout = true;
    if (!wasAsked) this.outbox.sendAdmin(MsgType.Logout);
    this.heedText(logout);
    this.end(wasAsked ? this.logoutReason : `${this.peer} logged out${quotedText(logout)}.`);
  }

  private reject(message: WireMessage, number: number, fault: Fault): void {
    this.refuse(message, describeFault(fault));
    // Rejecting a Reject could go back and forth for ever.
    if (message.code !== MsgType.Reject) this.outbox.send(rejectOf(message, fault, this.context.codec.beginString));
    if (message.code !== MsgType.SequenceReset || isSet(message, Tag.GapFillFlag)) this.sequencer.countIfNext(number);
    if (fault.reason === Reason.CompID || fault.reason === Reason.SendingTime) {
      this.logoutForFault(REASON_TEXT[fault.reason]);
    } else if (message.code === MsgType.Logout) this.receiveLogout(message);
  }

  protected deliver(message: WireMessage): void {
    this.context.recorder.received(this.peer, message);
  }

  protected refuse(message: WireMessage, reason: string): void {
    this.context.recorder.rejected(this.peer, message, reason);
  }

  /** Call it several times a second while connected. */
  tick(): void {
    const { clock, schedule } = this.context;
    const now = clock();
    if (this.state === "loggingOn" && now >= this.deadline) this.end(this.whyLogonTimedOut());
    else if (this.state === "loggingOut" && now >= this.deadline) {
      this.end(`${this.logoutReason} ${this.peer} did not answer the Logout.`);
    }
    if (this.state !== "loggedOn") return;
    if (!schedule.isOpen(now)) this.logout("The session's time is over");
    else if (!this.sequencer.chaseGap(now, this.pulse.intervalMs)) {
      this.hangUp(`The messages from ${this.store.nextExpected} on were asked for, and not resent`);
    } else {
      const due = this.pulse.due(now, this.outbox.lastSentAt);
      if (due === "heartbeat") this.outbox.sendAdmin(MsgType.Heartbeat);
      else if (due === "test") this.outbox.sendAdmin(MsgType.TestRequest, field(Tag.TestReqID, "TEST"));
      else if (due) this.end(`${this.peer} fell silent, and did not answer a TestRequest.`);
    }
  }

  protected whyLogonTimedOut(): string {
    return `${this.peer} did not answer the Logon within ${this.context.settings.logonTimeout} s.`;
  }

  /** A row's message. The session follows what a Logon, a Logout or a ResendRequest among them means. */
  send(draft: Draft): Traffic {
    if (!isSessionType(draft.code)) return this.outbox.send(draft);
    const resets = (SOH + draft.body).includes(SOH + field(Tag.ResetSeqNumFlag, "Y"));
    if (draft.code === MsgType.Logon && resets) this.askForReset();
    const traffic = this.outbox.send(draft);
    if (traffic.message instanceof WireMessage) this.followOwn(traffic.message);
    return traffic;
  }

  sendDirty(message: Message): Traffic {
    const read = this.context.codec.decodeWhole(this.outbox.draftDirty(message).raw);
    if (read?.code === MsgType.Logon && isSet(read, Tag.ResetSeqNumFlag)) this.askForReset();
    const traffic = this.outbox.sendDirty(message);
    if (read) this.followOwn(read);
    return traffic;
  }

  protected askForReset(): void {
    const { nextExpected } = this.store;
    this.reset();
    // What is on its way still bears the old numbers; they change with the answer.
    if (this.state !== "loggingOn") this.store.nextExpected = nextExpected;
    this.askedForReset = true;
  }

  private followOwn(sent: WireMessage): void {
    if (sent.code === MsgType.ResendRequest) this.sequencer.noteRowRequest(...this.rangeAskedBy(sent));
    if (sent.code === MsgType.Logout && this.state === "loggedOn") this.awaitLogout("", this.logoutTimeoutMs);
  }

  private get logoutTimeoutMs(): number {
    return this.context.settings.logoutTimeout * 1000;
  }

  /** Says goodbye, and ends once the peer has answered. */
  logout(text = "", timeoutMs = this.logoutTimeoutMs): void {
    if (this.state === "loggingOn") this.end("The Logon was given up.");
    if (this.state !== "loggedOn") return;
    this.outbox.sendAdmin(MsgType.Logout, field(Tag.Text, text || undefined));
    this.awaitLogout(text, timeoutMs);
  }

  private logoutForFault(text: string): void {
    this.logout(text, Math.min(FAULT_LOGOUT_MS, this.logoutTimeoutMs));
  }

  private awaitLogout(text: string, timeoutMs: number): void {
    this.state = "loggingOut";
    this.sawLogout = true;
    this.logoutReason = `Logged out from ${this.peer}${text && `: ${text}`}.`;
    this.deadline = this.context.clock() + timeoutMs;
  }

  /** Says goodbye, and does not wait. */
  protected hangUp(text: string): void {
    this.outbox.sendAdmin(MsgType.Logout, field(Tag.Text, text));
    this.sawLogout ||= this.state !== "loggingOn";
    this.end(`Logged out from ${this.peer}: ${text}.`);
  }

  /** Closes the link, if it is not closed yet. */
  end(reason: string): void {
    if (this.state === "offline") return;
    const { settings, recorder } = this.context;
    const wasLoggedOn = this.state !== "loggingOn";
    this.state = "offline";
    this.outbox.link?.close();
    this.outbox.link = undefined;
    this.sequencer.abandonGap();
    if (settings.resetOnDisconnect || (settings.resetOnLogout && this.sawLogout)) this.reset();
    this.store.setConnected(false);
    if (wasLoggedOn) recorder.event("INFO", "LOGGEDOFF", reason);
    this.listener.ended(reason, wasLoggedOn);
  }
}

/** Whatever its number. Waiting with a ResendRequest would deadlock two sides that both have a gap. */
function isActedOnAtOnce(message: WireMessage): boolean {
  const { code } = message;
  if (code === MsgType.SequenceReset) return !isSet(message, Tag.GapFillFlag);
  if (code === MsgType.Logon) return isSet(message, Tag.ResetSeqNumFlag);
  return code === MsgType.Logout || code === MsgType.ResendRequest;
}

export function quotedText(message: WireMessage): string {
  const text = message.text(Tag.Text);
  return text ? ` with the text "${text}"` : "";
}
