import { type Fault, Reason } from "../codec/faults.ts";
import { MsgType, Tag } from "../codec/tags.ts";
import { epochMillisOfWire } from "../codec/times.ts";
import type { WireMessage } from "../codec/wire-message.ts";
import type { Identity, SessionContext } from "./context.ts";

export const isSet = (message: WireMessage, flagTag: number) => message.bytes(flagTag) === "Y";

/** A name that is absent is the dictionary's to report. */
export function compIdFault(message: WireMessage, { sender, target }: Identity): Fault | undefined {
  const from = message.bytes(Tag.SenderCompID) ?? target;
  const to = message.bytes(Tag.TargetCompID) ?? sender;
  if (from === target && to === sender) return undefined;
  return { reason: Reason.CompID, detail: `it is from ${from} to ${to}, not from ${target} to ${sender}` };
}

export function latencyFault(message: WireMessage, { settings }: SessionContext, now: number): Fault | undefined {
  if (!settings.checkLatency) return undefined;
  const seconds = Math.abs(now - epochMillisOfWire(message.bytes(Tag.SendingTime))) / 1000;
  if (!(seconds > settings.maxLatency)) return undefined;
  const detail = `SendingTime(52) is ${Math.ceil(seconds)} s from now, and maxLatency is ${settings.maxLatency} s`;
  return { reason: Reason.SendingTime, detail };
}

export function possibleDuplicateFault(message: WireMessage, { settings }: SessionContext): Fault | undefined {
  if (!isSet(message, Tag.PossDupFlag) || message.code === MsgType.SequenceReset) return undefined;
  const original = message.bytes(Tag.OrigSendingTime);
  if (!original) {
    const detail = "OrigSendingTime(122) in a possible duplicate";
    return settings.requiresOrigSendingTime
      ? { reason: Reason.RequiredTagMissing, tag: Tag.OrigSendingTime, detail }
      : undefined;
  }
  // Timestamps sort as text, once cut to the same precision.
  const sending = message.bytes(Tag.SendingTime) ?? original;
  if (original.slice(0, sending.length) <= sending) return undefined;
  return { reason: Reason.SendingTime, detail: "OrigSendingTime(122) is later than SendingTime(52)" };
}
