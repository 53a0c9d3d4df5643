import { SOH } from "@tarpon/shared/fix";
import { borrowBytes } from "./bytes.ts";

export { MsgType, SOH, Tag } from "@tarpon/shared/fix";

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
