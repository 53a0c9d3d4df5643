import { type LocalDateTime, parseScalar, quoteValue, ValueError } from "../../message/index.ts";
import type { ParsedDate, Zoned } from "./model.ts";
import { atWallClock, inZone, toUtc, twoDigits, zoneOf } from "./zones.ts";

const ISO = /^(\d{4}-\d\d-\d\dT[\d:.]{5,18})(Z|[+-][\d:]{2,8})?(?:\[([^\]]{1,60})\])?$/;

export function parseIso(text: string): ParsedDate {
  const [, dateTime, offset, region] = ISO.exec(text) ?? [];
  if (!dateTime) throw new ValueError(`${quoteValue(text)} is not an ISO date and time, such as 2025-01-31T09:30:00Z.`);
  const local = parseScalar(dateTime, "LocalDateTime") as LocalDateTime;
  const zone = offset ? zoneOf(offset) : undefined;
  return zone && region ? inZone(toUtc(atWallClock(local, zone)), zoneOf(region)) : { local, zone };
}

export function parseIsoWithOffset(text: string): Zoned {
  const { local, zone } = parseIso(text);
  if (!zone) throw new ValueError(`${quoteValue(text)} needs an offset, such as Z or +03:00.`);
  const [, , offset = "Z"] = ISO.exec(text) ?? [];
  return atWallClock(local, zone, zoneOf(offset).offsetAt(0));
}

/** Seconds always; the fraction without its trailing zeros or, with `group` 3, in thousands. */
export function isoTime(local: LocalDateTime, group = 1): string {
  const digits = String(local.nano()).padStart(9, "0");
  const fraction = digits.slice(0, Math.ceil(digits.replace(/0+$/, "").length / group) * group);
  return [local.hour(), local.minute(), local.second()].map(twoDigits).join(":") + (fraction && `.${fraction}`);
}
