import { borrowBytes } from "./bytes.ts";

export const SOH = "\x01";

export const Tag = {
  AvgPx: 6,
  BeginSeqNo: 7,
  BeginString: 8,
  BodyLength: 9,
  CheckSum: 10,
  ClOrdID: 11,
  CumQty: 14,
  EndSeqNo: 16,
  ExecID: 17,
  ExecTransType: 20,
  SecurityIDSource: 22,
  LastPx: 31,
  LastQty: 32,
  MsgSeqNum: 34,
  MsgType: 35,
  NewSeqNo: 36,
  OrderID: 37,
  OrderQty: 38,
  OrdStatus: 39,
  OrdType: 40,
  OrigClOrdID: 41,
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
  TimeInForce: 59,
  TransactTime: 60,
  RawData: 96,
  PossResend: 97,
  EncryptMethod: 98,
  CxlRejReason: 102,
  HeartBtInt: 108,
  TestReqID: 112,
  OrigSendingTime: 122,
  GapFillFlag: 123,
  ResetSeqNumFlag: 141,
  ExecType: 150,
  LeavesQty: 151,
  RefTagID: 371,
  RefMsgType: 372,
  SessionRejectReason: 373,
  BusinessRejectReason: 380,
  CxlRejResponseTo: 434,
  NoPartyIDs: 453,
  Username: 553,
  Password: 554,
  NextExpectedMsgSeqNum: 789,
  NewPassword: 925,
  DefaultApplVerID: 1137,
  EncryptedPasswordMethod: 1400,
  EncryptedPassword: 1402,
  EncryptedNewPassword: 1404,
  DefaultCstmApplVerID: 1408,
  ExtExecInst: 8718,
  MicrosecondsFlag: 8820,
} as const;

export const MsgType = {
  Heartbeat: "0",
  TestRequest: "1",
  ResendRequest: "2",
  Reject: "3",
  SequenceReset: "4",
  Logout: "5",
  ExecutionReport: "8",
  OrderCancelReject: "9",
  Logon: "A",
  Email: "C",
  NewOrderSingle: "D",
  OrderCancelRequest: "F",
  OrderCancelReplaceRequest: "G",
  SecurityDefinition: "d",
  BusinessMessageReject: "j",
} as const;

/** The session layer's own types, which are gap filled and never sent again. */
export const isSessionType = (type: string) => type.length === 1 && "012345A".includes(type);

/** `tag=value|`, or nothing for an absent value. */
export const field = (tag: number, value: string | number | undefined) =>
  value === undefined ? "" : `${tag}=${value}${SOH}`;

const CHECKSUMS = Array.from({ length: 256 }, (_, sum) => String(sum).padStart(3, "0"));

/** CheckSum(10) of text that has one character per byte. */
export function checksumOf(raw: string): string {
  const bytes = borrowBytes(raw);
  let sum = 0;
  for (let at = 0, end = raw.length; at < end; at++) sum = (sum + (bytes[at] as number)) | 0;
  return CHECKSUMS[sum & 255] as string;
}

/** Wraps everything from MsgType(35) on in BeginString, BodyLength and CheckSum. */
export function envelop(beginString: string, content: string): string {
  const head = `8=${beginString}${SOH}9=${content.length}${SOH}${content}`;
  return `${head}10=${checksumOf(head)}${SOH}`;
}
