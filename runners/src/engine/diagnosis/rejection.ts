import { isStateField } from "@tarpon/shared/analysis";
import type { Seen } from "./seen.ts";

const REJECTING_NAME = /Reject|Refus|Denied|Nack|(?:Error|Fault)(?:Response|Message|Reply)?$/i;
const REJECTING_VALUE = /^(?:\w+_)?(?:reject(?:ed)?|refused|denied|error)$/i;
const TEXT_FIELD = /^(?:Text|(?:Reject|Error)?_?(?:Reason|Message|Text|Description)|error|detail|faultstring)$/i;
const CODE_FIELD = /Rej\w*(?:Reason|Code)$|^(?:Reason|ErrorCode|faultcode)$/i;
const HTTP_ERROR = /^HTTP\/[\d.]+ ([45]\d\d[^\r\n]{0,60})/;

export const hasRejectingName = (name: string) => REJECTING_NAME.test(name);

/** The other side's refusal of a request. */
export interface Rejection {
  /** The fields that say so, where the message's type does not. */
  markers: string[];
  text: string | undefined;
  /** `OrdRejReason 1 (UNKNOWN_SYMBOL)`, `tag 54 (Side)`, `HTTP 400 Bad Request` */
  codes: string[];
}

function saysRejected(message: Seen, name: string, value: string): boolean {
  if (!isStateField(name)) return false;
  const label = message.label(name, value);
  // Without a dictionary, FIX's own code.
  if (!label && value === "8") return name === "OrdStatus" || name === "ExecType";
  return REJECTING_VALUE.test(label ?? value);
}

/** By rules that hold for any dictionary: the type's name, a state that reads "rejected", or an HTTP error. */
export function rejectionIn(message: Seen): Rejection | undefined {
  const markers = message.values.filter(([name, value]) => saysRejected(message, name, value)).map(([name]) => name);
  const http = HTTP_ERROR.exec(message.traffic.raw)?.[1];
  if (!markers.length && !http && !hasRejectingName(message.name)) return undefined;

  const codes = http ? [`HTTP ${http.trim()}`] : [];
  let text: string | undefined;
  for (const [name, value] of message.values) {
    const label = CODE_FIELD.test(name) ? message.label(name, value) : undefined;
    if (label || (CODE_FIELD.test(name) && /^(?:-?\d{1,9}|\w)$/.test(value))) {
      codes.push(`${name} ${value}${label ? ` (${label})` : ""}`);
    } else if (name === "RefTagID") {
      const field = message.fieldWithTag(value);
      codes.push(`tag ${value}${field ? ` (${field})` : ""}`);
    } else if (TEXT_FIELD.test(name)) text ??= value.trim() || undefined;
  }
  return { markers, text, codes: codes.slice(0, 3) };
}
