import { Tag } from "../fix/index.ts";

export { MsgType, Tag } from "../fix/index.ts";

/** The session layer's own types, but for Reject, which can answer an order. */
export const SESSION_TYPES: ReadonlySet<string> = new Set("01245A");
/** New orders: single, list, multileg and cross. */
export const NEW_ORDER_TYPES: ReadonlySet<string> = new Set(["D", "E", "AB", "s"]);
/** What a venue answers orders with. */
export const REPORT_TYPES: ReadonlySet<string> = new Set(["3", "8", "9", "j", "r"]);

/** The tags that a session fills in, or that tell of its own recovery. */
export const SESSION_TAGS: ReadonlySet<number> = new Set([
  Tag.BeginString,
  Tag.BodyLength,
  Tag.MsgSeqNum,
  Tag.MsgType,
  Tag.SenderCompID,
  Tag.SendingTime,
  Tag.TargetCompID,
  Tag.PossResend,
  Tag.OrigSendingTime,
]);
