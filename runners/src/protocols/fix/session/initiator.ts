import type { Message } from "@tarpon/shared/message";
import { type FixClientSettings, resetsOnLogon } from "@tarpon/shared/services";
import type { Traffic } from "../../../services/service.ts";
import { describeFault } from "../codec/faults.ts";
import { MsgType, Tag } from "../codec/tags.ts";
import type { WireMessage } from "../codec/wire-message.ts";
import type { Identity, Link, SessionContext } from "./context.ts";
import { isSet } from "./header-checks.ts";
import { History } from "./history.ts";
import type { LogonWriter } from "./logon.ts";
import { quotedText, Session, type SessionListener, tooLowText } from "./session.ts";
import type { SessionStore } from "./store.ts";

const SAYS_TOO_LOW = /too (?:low|small)|less than|lower than|but received|< expected/i;
const EXPECTED_NUMBER = /expect\w*\D{0,24}(\d{1,15})/i;
const LONGEST_SEARCHED_TEXT = 1024;

/** A client's session. */
export class Initiator extends Session {
  protected readonly checksCompIDs = true;
  protected readonly resendsAsHeartbeats: boolean;
  /** How the last Logon failed: `refused` for good, or `renumbered`, when another with the peer's number may do. */
  verdict: "refused" | "renumbered" | undefined;
  /** What came in place of an answer to the last Logon, as the rest of a sentence about the peer. */
  garbledAnswer: string | undefined;
  history = new History();
  private readonly settings: FixClientSettings;
  private logonNumber = 0;

  constructor(
    context: SessionContext & { settings: FixClientSettings },
    identity: Identity,
    store: SessionStore,
    listener: SessionListener,
    private readonly writeLogon: LogonWriter,
  ) {
    super(context, identity, store, listener);
    this.settings = context.settings;
    this.resendsAsHeartbeats = context.settings.fakeResendRequest;
    this.pulse.intervalMs = context.settings.heartBtInt * 1000;
  }

  logOn(link: Link): void {
    this.open(link);
    const resets = resetsOnLogon(this.settings);
    if (resets) this.askForReset();
    this.logonNumber = this.store.nextToSend;
    this.outbox.sendAdmin(MsgType.Logon, this.writeLogon(resets, this.store.nextExpected));
  }

  /** Opens with a row's Logon in place of the usual one. */
  logOnDirty(link: Link, logon: Message): Traffic {
    this.open(link);
    const traffic = this.sendDirty(logon);
    this.logonNumber = this.store.nextToSend - 1;
    return traffic;
  }

  private open(link: Link): void {
    this.verdict = this.garbledAnswer = undefined;
    this.attach(link);
  }

  noteGarbled(bytes: string, reason: string): void {
    if (this.state !== "loggingOn") return;
    const start = /^[ -~]{0,60}/.exec(this.context.codec.secrets.maskBytes(bytes))?.[0];
    this.garbledAnswer ??= bytes.startsWith("8=FIX")
      ? `answered the Logon with a garbled message. ${reason}`
      : `answered the Logon with ${start ? `"${start}"` : "binary data"}, which is no FIX message. Check the port and useSSL.`;
  }

  protected override whyLogonTimedOut(): string {
    return this.garbledAnswer ? `${this.peer} ${this.garbledAnswer}` : super.whyLogonTimedOut();
  }

  protected receiveFirst(answer: WireMessage): void {
    if (answer.code === MsgType.Logout || answer.code === MsgType.Reject) {
      this.receiveRefusal(answer);
      return;
    }
    const resets = isSet(answer, Tag.ResetSeqNumFlag);
    const objection = this.objectionTo(answer, resets);
    if (objection) {
      this.verdict = "refused";
      this.refuse(answer, `${objection}.`);
      this.hangUp(objection);
      return;
    }
    if (resets && !this.askedForReset) {
      this.reset();
      // Our Logon counts as the first message of the new sequence.
      this.store.nextToSend = 2;
    }
    this.askedForReset = false;
    this.deliver(answer);
    const wanted = this.settings.addNextExpectedMsgSeqNum ? answer.number(Tag.NextExpectedMsgSeqNum) : -1;
    if (wanted > 0 && wanted < this.logonNumber && !resets) this.outbox.resend(wanted, this.logonNumber);
    this.becomeLoggedOn(answer, wanted > 0);
  }

  private objectionTo(answer: WireMessage, resets: boolean): string | undefined {
    const { codec, clock } = this.context;
    const beginString = answer.bytes(Tag.BeginString);
    if (beginString !== codec.beginString) return `The answer to the Logon is ${beginString}, not ${codec.beginString}`;
    if (answer.code !== MsgType.Logon) return `The answer to the Logon is a ${answer.name}`;
    const fault = this.identityFault(answer, clock()) ?? this.dictionaryFault(answer);
    if (fault) return `The answer to the Logon is invalid. ${describeFault(fault).slice(0, -1)}`;
    const number = answer.number(Tag.MsgSeqNum);
    if (resets) return undefined;
    // Asking for the gap would replay an earlier session's messages to the rows.
    if (this.askedForReset && this.sequencer.isEarly(number) && !this.settings.ignoreAbsenceOf141tag) {
      return `The answer to the Logon has MsgSeqNum(34)=${number} and no ResetSeqNumFlag(141)=Y, so it did not reset`;
    }
    return this.sequencer.isLate(number) ? tooLowText(this.store.nextExpected, number) : undefined;
  }

  private receiveRefusal(answer: WireMessage): void {
    const fault = this.dictionaryFault(answer);
    if (fault) this.refuse(answer, describeFault(fault));
    else this.deliver(answer);
    this.sequencer.countIfNext(answer.number(Tag.MsgSeqNum));
    this.verdict = "refused";
    this.heedText(answer);
    this.end(`${this.peer} refused the Logon${quotedText(answer) || ", and gave no reason"}.`);
  }

  protected override deliver(message: WireMessage): void {
    if (!this.settings.performanceMode) this.history.add(message);
    super.deliver(message);
  }

  protected override reset(): void {
    this.history = new History();
    super.reset();
  }

  protected answerReset(): void {
    this.outbox.sendAdmin(MsgType.Logon, this.writeLogon(true, 2));
  }

  protected override heedText(message: WireMessage): void {
    const text = message.text(Tag.Text)?.slice(0, LONGEST_SEARCHED_TEXT) ?? "";
    const isLogout = message.code === MsgType.Logout;
    const pattern = isLogout ? this.settings.seqNumberfromLogoutRegexp : this.settings.seqNumberfromRejectRegexp;
    const usual = isLogout && /seq|but received/i.test(text) && SAYS_TOO_LOW.test(text);
    const found = pattern && new RegExp(pattern).exec(text)?.groups?.sequence;
    const wanted = Number(found || (usual && EXPECTED_NUMBER.exec(text)?.[1]));
    if (!Number.isSafeInteger(wanted) || wanted < 1) return;
    this.store.nextToSend = wanted;
    if (this.state === "loggingOn" && !resetsOnLogon(this.settings)) this.verdict = "renumbered";
    this.context.recorder.event("INFO", "INFO", `The next number to send is ${wanted}, as ${this.peer} asks.`);
  }
}
