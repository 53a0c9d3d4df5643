import { ZoneOffset } from "@js-joda/core";
import { LocalDateTime, quoteValue, ValueError } from "../../message/index.ts";
import { memoized } from "../memo.ts";
import { spend } from "../work.ts";
import type { Zone, Zoned } from "./model.ts";

const SECONDS_PER_DAY = 86_400;
const STEPS_TO_FIND_AN_OFFSET = 300;
const LARGEST_OFFSET = 18 * 3600;
const OFFSET = /^(UTC|GMT|UT)?(?:([+-])(?:(\d)|(\d\d)(?:(:?)([0-5]\d)(?:\5([0-5]\d))?)?))?$/;
/** The platform takes "BST" for Bangladesh and "IST" for India; Java refuses all such ids but these. */
const SHORT_IDS = new Set(["CET", "EET", "MET", "WET", "PRC", "ROK", "UCT", "GB", "NZ"]);

export const twoDigits = (value: number) => String(value).padStart(2, "0");

/** `+03:00`, with seconds only where there are some. */
export function offsetText(offset: number, separator = ":"): string {
  const size = Math.abs(offset);
  const parts = [Math.floor(size / 3600), Math.floor(size / 60) % 60, ...(size % 60 ? [size % 60] : [])];
  return (offset < 0 ? "-" : "+") + parts.map(twoDigits).join(separator);
}

export function fixedZone(offset: number, prefix = ""): Zone {
  if (Math.abs(offset) > LARGEST_OFFSET) throw new ValueError("An offset may be 18 hours at most.");
  return { id: offset ? prefix + offsetText(offset) : prefix || "Z", offsetAt: () => offset };
}

export const UTC = fixedZone(0);

function offsetZone(id: string): Zone | undefined {
  const match = id && OFFSET.exec(id);
  if (!match) return undefined;
  const [, prefix, sign, shortHours, hours = shortHours, , minutes, seconds] = match;
  const size = Number(hours ?? 0) * 3600 + Number(minutes ?? 0) * 60 + Number(seconds ?? 0);
  return fixedZone(sign === "-" ? 0 - size : size, prefix);
}

function regionZone(id: string): Zone | undefined {
  if (id.length < 4 && !SHORT_IDS.has(id)) return undefined;
  spend(20 * STEPS_TO_FIND_AN_OFFSET);
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en-US", { timeZone: id, timeZoneName: "longOffset" });
  } catch {
    return undefined;
  }
  const offsetAt = (epochSecond: number) => {
    spend(STEPS_TO_FIND_AN_OFFSET);
    const name = format.format(epochSecond * 1000).replace(/^.*GMT/, "GMT");
    return (offsetZone(name) as Zone).offsetAt(0);
  };
  return { id, offsetAt };
}

export const zoneOf = memoized((id): Zone => {
  const zone = id === "Z" ? UTC : (offsetZone(id) ?? regionZone(id));
  if (!zone) throw new ValueError(`${quoteValue(id)} is not a time zone such as Europe/London or +03:00.`);
  return zone;
});

export const epochSecondOf = (utc: LocalDateTime) => utc.toEpochSecond(ZoneOffset.UTC);
export const epochNanosOf = (utc: LocalDateTime) => BigInt(epochSecondOf(utc)) * 1_000_000_000n + BigInt(utc.nano());

export function dateTimeOfEpochNanos(nanos: bigint): LocalDateTime {
  const fraction = ((nanos % 1_000_000_000n) + 1_000_000_000n) % 1_000_000_000n;
  return LocalDateTime.ofEpochSecond(Number((nanos - fraction) / 1_000_000_000n), Number(fraction), ZoneOffset.UTC);
}

export function inZone(utc: LocalDateTime, zone: Zone): Zoned {
  const offset = zone === UTC ? 0 : zone.offsetAt(epochSecondOf(utc));
  return { local: offset ? utc.plusSeconds(offset) : utc, zone, offset };
}

export const toUtc = ({ local, offset }: Zoned) => (offset ? local.minusSeconds(offset) : local);

/** As Java: a time that the clocks skip moves later, and one that they repeat keeps `preferred` or is the earlier. */
export function atWallClock(local: LocalDateTime, zone: Zone, preferred?: number): Zoned {
  if (zone === UTC) return { local, zone, offset: 0 };
  const second = epochSecondOf(local);
  const before = zone.offsetAt(second - SECONDS_PER_DAY);
  const candidates = [preferred ?? before, before, zone.offsetAt(second + SECONDS_PER_DAY)];
  const offset = candidates.find((candidate) => zone.offsetAt(second - candidate) === candidate);
  return offset === undefined ? inZone(local.minusSeconds(before), zone) : { local, zone, offset };
}
