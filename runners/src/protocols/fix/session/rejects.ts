import type { Draft } from "../codec/encoder.ts";
import { type Fault, REASON_TEXT, Reason } from "../codec/faults.ts";
import { field, MsgType, Tag } from "../codec/tags.ts";
import type { WireMessage } from "../codec/wire-message.ts";

/** OnBehalfOf and DeliverTo: CompID, SubID and LocationID. */
const ROUTING_PAIRS = [
  [115, 128],
  [116, 129],
  [144, 145],
] as const;

/** The header fields that send an answer back the way that the message came. */
const reversedRoute = (message: WireMessage) =>
  ROUTING_PAIRS.map(([from, to]) => field(from, message.bytes(to)) + field(to, message.bytes(from))).join("");

const referenceTo = (message: WireMessage) => field(Tag.RefSeqNum, Math.max(0, message.number(Tag.MsgSeqNum)));

/** Before FIX 4.2 a Reject has only its text, and FIX 4.2 knows no reason above 11. */
export function rejectOf(message: WireMessage, { reason, tag }: Omit<Fault, "detail">, beginString: string): Draft {
  const header = reversedRoute(message);
  if (beginString < "FIX.4.2") {
    const text = tag === undefined ? REASON_TEXT[reason] : `${REASON_TEXT[reason]} (${tag})`;
    return { code: MsgType.Reject, header, body: referenceTo(message) + field(Tag.Text, text) };
  }
  const body = [
    referenceTo(message),
    field(Tag.Text, REASON_TEXT[reason]),
    field(Tag.RefTagID, tag),
    field(Tag.RefMsgType, message.code || undefined),
    field(Tag.SessionRejectReason, beginString > "FIX.4.2" || reason <= Reason.InvalidMsgType ? reason : undefined),
  ];
  return { code: MsgType.Reject, header, body: body.join("") };
}

const UNSUPPORTED_MESSAGE_TYPE = 3;

export function unsupportedTypeReject(message: WireMessage, beginString: string): Draft {
  const header = reversedRoute(message);
  if (beginString < "FIX.4.2") {
    return { code: MsgType.Reject, header, body: referenceTo(message) + field(Tag.Text, "Unsupported message type") };
  }
  const body = [
    referenceTo(message),
    field(Tag.Text, "Unsupported Message Type"),
    field(Tag.RefMsgType, message.code),
    field(Tag.BusinessRejectReason, UNSUPPORTED_MESSAGE_TYPE),
  ];
  return { code: MsgType.BusinessMessageReject, header, body: body.join("") };
}
