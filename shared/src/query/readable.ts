import type { PlainFields, PlainValue } from "../message/plain.ts";

function readableValue(value: PlainValue): string {
  if (typeof value === "string" || value === null) return String(value);
  return Array.isArray(value) ? `[${value.map(readableValue).join(", ")}]` : `{${readableText(value)}}`;
}

/** `header={MsgSeqNum=2}; ClOrdID=A1; NoPartyIDs=[{PartyID=X}, {PartyID=Y}]` */
export const readableText = (fields: PlainFields): string =>
  Object.entries(fields)
    .map(([name, value]) => `${name}=${readableValue(value)}`)
    .join("; ");
