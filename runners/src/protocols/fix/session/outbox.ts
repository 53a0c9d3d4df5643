import { MapMessage, type Message } from "@tarpon/shared/message";
import type { Traffic } from "../../../services/service.ts";
import type { Draft } from "../codec/encoder.ts";
import { envelop, field, isSessionType, MsgType, SOH, Tag } from "../codec/tags.ts";
import { writeInstant } from "../codec/times.ts";
import type { WireMessage } from "../codec/wire-message.ts";
import type { Identity, Link, SessionContext } from "./context.ts";
import type { SessionStore } from "./store.ts";

const REWRITTEN_ON_RESEND = new Set<number>([
  Tag.BeginString,
  Tag.BodyLength,
  Tag.MsgType,
  Tag.PossDupFlag,
  Tag.SendingTime,
  Tag.OrigSendingTime,
  Tag.CheckSum,
]);
const MAX_FAKE_HEARTBEATS = 100_000;

export const hasTag = (fields: string, tag: number) => `${SOH}${fields}`.includes(`${SOH}${tag}=`);

/** The sending half of a session: numbers messages, keeps them, and sends them again on request. */
export class Outbox {
  link: Link | undefined;
  lastSentAt = 0;
  /** The other side's name, as text. */
  readonly peer: string;

  constructor(
    private readonly context: SessionContext,
    private readonly identity: Identity,
    private readonly store: SessionStore,
  ) {
    this.peer = context.codec.charset.decode(identity.target);
  }

  send(draft: Draft): Traffic {
    const number = this.store.takeNumber();
    const raw = this.compose(draft, number);
    this.write(raw, number);
    const traffic = this.record(raw);
    if (!isSessionType(draft.code)) this.store.sent.add(number, raw, traffic.holdsSecret);
    return traffic;
  }

  sendAdmin(code: string, body = "", header = ""): void {
    this.send({ code, header, body });
  }

  /** Numbers and keeps a message for a peer that is away. It will see the gap at its next Logon, and ask. */
  keepForLater(draft: Draft): void {
    const number = this.store.takeNumber();
    const raw = this.compose(draft, number);
    this.store.sent.add(number, raw, this.context.codec.secrets.maskBytes(raw) !== raw);
  }

  /** Throws when the row cannot be turned into bytes. Uses no number. */
  draftDirty(message: Message) {
    const { codec } = this.context;
    const automatic = new Map<number, string>([
      [Tag.BeginString, codec.beginString],
      [Tag.MsgSeqNum, String(this.store.nextToSend)],
      [Tag.SenderCompID, this.identity.sender],
      [Tag.SendingTime, this.now()],
      [Tag.TargetCompID, this.identity.target],
    ]);
    return codec.encodeDirty(message, automatic);
  }

  /** The counter advances whatever the message says. One that could not be read is never resent, only gap filled. */
  sendDirty(message: Message): Traffic {
    const { codec, recorder } = this.context;
    const { raw, sent } = this.draftDirty(message);
    const number = this.store.takeNumber();
    this.write(raw, number);
    const read = codec.decodeWhole(raw);
    if (read && read.number(Tag.MsgSeqNum) === number && !isSessionType(read.code)) {
      this.store.sent.add(number, raw, codec.secrets.areIn(read));
    }
    return recorder.sentBytes(this.peer, raw, sent, codec.schema.typeNamed(message.name)?.admin ?? false);
  }

  /** Bytes as they are. The counter advances when they bear the next number. */
  sendRaw(bytes: string): Traffic {
    const { codec, recorder } = this.context;
    const isNext = bytes.includes(SOH + field(Tag.MsgSeqNum, this.store.nextToSend));
    this.write(bytes, isNext ? this.store.takeNumber() : undefined);
    const read = codec.decodeWhole(bytes);
    return read ? recorder.sent(this.peer, read) : recorder.sentBytes(this.peer, bytes, this.unreadable(), false);
  }

  /** `last` may lie beyond what was sent. Whatever is not kept becomes a gap fill. */
  resend(first: number, last: number, asHeartbeats = false): void {
    const end = Math.min(last, this.store.nextToSend - 1);
    let next = first;
    if (asHeartbeats) {
      for (; next <= end && next - first < MAX_FAKE_HEARTBEATS; next++) this.sendAgain(MsgType.Heartbeat, next, "");
    }
    for (const [number, raw] of this.store.sent.between(next, end)) {
      const original = this.context.codec.decode(raw);
      if (typeof original === "string") continue;
      if (number > next) this.fillGap(next, number);
      this.repeat(original);
      next = number + 1;
    }
    if (next <= end) this.fillGap(next, end + 1);
  }

  private repeat(original: WireMessage): void {
    const now = this.now();
    const times = field(Tag.SendingTime, now) + field(Tag.OrigSendingTime, original.bytes(Tag.SendingTime) ?? now);
    const rest = original.copyFields((tag) => !REWRITTEN_ON_RESEND.has(tag));
    const content = field(Tag.MsgType, original.code) + field(Tag.PossDupFlag, "Y") + times + rest;
    const raw = envelop(this.context.codec.beginString, content);
    this.write(raw);
    this.record(raw);
  }

  private fillGap(number: number, next: number): void {
    this.sendAgain(MsgType.SequenceReset, number, field(Tag.NewSeqNo, next) + field(Tag.GapFillFlag, "Y"));
  }

  private sendAgain(code: string, number: number, body: string): void {
    const header = field(Tag.PossDupFlag, "Y") + field(Tag.OrigSendingTime, this.now());
    const raw = this.compose({ code, header, body }, number);
    this.write(raw);
    this.record(raw);
  }

  private compose({ code, header, body }: Draft, number: number): string {
    const { sender, target, senderSub, targetSub } = this.identity;
    let content = `35=${code}${SOH}34=${number}${SOH}49=${sender}${SOH}52=${this.now()}${SOH}56=${target}${SOH}`;
    if (senderSub && !hasTag(header, Tag.SenderSubID)) content += field(Tag.SenderSubID, senderSub);
    if (targetSub && !hasTag(header, Tag.TargetSubID)) content += field(Tag.TargetSubID, targetSub);
    return envelop(this.context.codec.beginString, content + header + body);
  }

  private now(): string {
    this.lastSentAt = this.context.clock();
    return writeInstant(this.lastSentAt, this.context.codec.digits);
  }

  private write(bytes: string, newNumber?: number): void {
    const barrier = newNumber === undefined ? undefined : this.store.barrierFor(newNumber);
    if (barrier) this.link?.holdUntil(barrier);
    this.link?.write(bytes);
  }

  /** Reads back what was written, so that rows and reports see the wire and not the intent. */
  private record(raw: string): Traffic & { holdsSecret: boolean } {
    const { codec, recorder } = this.context;
    const message = codec.decode(raw);
    if (typeof message !== "string") return recorder.sent(this.peer, message);
    return { ...recorder.sentBytes(this.peer, raw, this.unreadable(), false), holdsSecret: true };
  }

  private unreadable(): Message {
    return new MapMessage("GarbledMessage", this.context.codec.schema.dictionary.name);
  }
}
