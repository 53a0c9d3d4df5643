import type { LocalDateTime } from "../../message/index.ts";
import { JavaObject } from "../calls/parameters.ts";
import { isoTime } from "../dates/iso.ts";
import type { Zone, Zoned } from "../dates/model.ts";
import { WEEKDAYS } from "../dates/modify.ts";
import { MONTHS } from "../dates/pattern-fields.ts";
import { fixedZone } from "../dates/zones.ts";

// The values of java.time that no field can hold, each with the text that Java gives it.

export const offsetId = ({ offset }: Zoned) => fixedZone(offset).id;
export const regionSuffix = (value: Zoned) => (value.zone.id === offsetId(value) ? "" : `[${value.zone.id}]`);
export const instantText = (utc: LocalDateTime) => `${utc.toLocalDate()}T${isoTime(utc, 3)}Z`;

export const zoneObject = (zone: Zone) => new JavaObject("ZoneId", zone, zone.id);
export const instantObject = (utc: LocalDateTime) => new JavaObject("Instant", utc, instantText(utc));
export const weekdayObject = (day: number) => new JavaObject("DayOfWeek", day, WEEKDAYS[day - 1] ?? "");
export const monthObject = (month: number) => new JavaObject("Month", month, MONTHS[month - 1] ?? "");
export const zonedObject = (value: Zoned) =>
  new JavaObject("ZonedDateTime", value, `${value.local}${offsetId(value)}${regionSuffix(value)}`);

export function durationObject(nanos: bigint) {
  const [sign, size] = nanos < 0n ? ["-", -nanos] : ["", nanos];
  const whole = size / 1_000_000_000n;
  const fraction = `.${String(size % 1_000_000_000n).padStart(9, "0")}`.replace(/\.?0*$/, "");
  const parts = [`${whole / 3600n}H`, `${(whole / 60n) % 60n}M`, `${whole % 60n}${fraction}S`];
  const text = parts.map((part) => (/^0[HMS]/.test(part) ? "" : sign + part)).join("");
  return new JavaObject("Duration", nanos, `PT${text || "0S"}`);
}
