/** SessionRejectReason(373). */
export const Reason = {
  InvalidTag: 0,
  RequiredTagMissing: 1,
  TagNotDefined: 2,
  EmptyValue: 4,
  OutOfRange: 5,
  BadFormat: 6,
  CompID: 9,
  SendingTime: 10,
  InvalidMsgType: 11,
  RepeatedTag: 13,
  OutOfOrder: 14,
  GroupOutOfOrder: 15,
  WrongGroupCount: 16,
} as const;
export type Reason = (typeof Reason)[keyof typeof Reason];

/** Matrices compare Text(58) exactly, so these are the specification's words with nothing added. */
export const REASON_TEXT: Record<Reason, string> = {
  0: "Invalid tag number",
  1: "Required tag missing",
  2: "Tag not defined for this message type",
  4: "Tag specified without a value",
  5: "Value is incorrect (out of range) for this tag",
  6: "Incorrect data format for value",
  9: "CompID problem",
  10: "SendingTime accuracy problem",
  11: "Invalid MsgType",
  13: "Tag appears more than once",
  14: "Tag specified out of required order",
  15: "Repeating group fields out of order",
  16: "Incorrect NumInGroup count for repeating group",
};

/** All that a Reject needs, and a `detail` for the report. Never holds a field's value, which may be a secret. */
export interface Fault {
  reason: Reason;
  tag?: number;
  detail: string;
}

export const describeFault = ({ reason, detail }: Fault) => `${REASON_TEXT[reason]}: ${detail}.`;
