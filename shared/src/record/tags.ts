export const Tag = {
  BeginString: 8,
  BodyLength: 9,
  CheckSum: 10,
  LastPx: 31,
  LastQty: 32,
  MsgSeqNum: 34,
  MsgType: 35,
  OrderQty: 38,
  OrdStatus: 39,
  PossDupFlag: 43,
  Price: 44,
  RefSeqNum: 45,
  SecurityID: 48,
  SenderCompID: 49,
  SenderSubID: 50,
  SendingTime: 52,
  Side: 54,
  Symbol: 55,
  TargetCompID: 56,
  TargetSubID: 57,
  Text: 58,
  RawData: 96,
  PossResend: 97,
  StopPx: 99,
  OrigSendingTime: 122,
  BidPx: 132,
  OfferPx: 133,
  LastMsgSeqNumProcessed: 369,
  ApplExtID: 1156,
} as const;

export const MsgType = {
  Reject: "3",
  ExecutionReport: "8",
  OrderCancelReject: "9",
  Logon: "A",
  MarketDataRequest: "V",
  BusinessMessageReject: "j",
} as const;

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
