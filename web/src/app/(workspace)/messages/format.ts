import type { FoundMessage } from "@tarpon/shared/contracts";
import type { PlainFields } from "@tarpon/shared/message";
import { type ColumnName, formatMicros } from "@tarpon/shared/query";

/** `2025-01-31 09:30:00.123456`: in UTC, as a query reads it. */
export const timeText = (micros: number) => formatMicros(micros).slice(0, -1).replace("T", " ");

export const secondText = (micros: number) => timeText(micros).slice(0, -7);

/** The API's client types them loosely. */
export const fieldsOf = ({ fields }: FoundMessage) => fields as PlainFields;

export const COLUMN_LABELS: Record<ColumnName, string> = {
  msg_name: "Message type",
  msg_timestamp: "Time (UTC)",
  from_service: "From",
  to_service: "To",
  msg_service: "Service",
  msg_direction: "Direction",
  msg_namespace: "Dictionary",
  is_admin: "Session message",
  is_rejected: "Rejected",
  human_msg: "Fields as text",
  raw_msg: "Raw bytes",
};

/** `Parties.PartyID` as its names. */
export const pathOf = (typed: string) => (typed === "" ? [] : typed.split("."));
