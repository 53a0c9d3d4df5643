import type { Field } from "../layout.ts";
import { timeIn } from "../log/logged.ts";
import { suitsType } from "./literals.ts";

/** Dates that move with the day of the test, where a maturity or a date of birth does not. */
const MOVING_DATE = /(?:Trade|Settl|FutSett|Expire|Business|Origination|MDEntry)Date2?$/;
const TIMESTAMP = /^\d{8}-\d\d:\d\d:\d\d/;
const DAY = 86_400_000;
/** A TransactTime(60) this near to the SendingTime(52) means "now". */
const NEAR_SECONDS = 60;

/** Whether its value would be another on another day. Of a tag that the dictionary lacks, only the look tells. */
export function isMoment({ name, text, definition }: Field): boolean {
  if (!definition) return TIMESTAMP.test(text);
  if (!suitsType(text, definition)) return false;
  if (/^\d{8}$/.test(text)) return MOVING_DATE.test(name);
  const isZoned = definition.attributes.get("fixtype") === "TZTIMESTAMP";
  return isZoned || definition.type === "LocalDateTime" || definition.type === "LocalTime";
}

const signed = (unit: string, amount: number) => `${unit}${amount < 0 ? "" : "+"}${amount}`;

function shiftOf(seconds: number): string {
  if (!seconds) return "";
  // Nobody means 3,599 seconds: the clock moved on between two readings.
  const minutes = Math.round(seconds / 60);
  if (!minutes || Math.abs(seconds - minutes * 60) > 1) return `"${signed("s", seconds)}"`;
  return `"${minutes % 60 ? signed("m", minutes) : signed("h", minutes / 60)}"`;
}

/** The cell that is as far from the time of sending as the logged value was. Undefined when that cannot be told. */
export function momentToSend({ name, text, definition }: Field, sendingTime: number | undefined): string | undefined {
  const type = definition?.type;
  if (type === "LocalTime") return "#{getTime()}";
  const isDate = /^\d{8}$/.test(text);
  const logged = timeIn(isDate ? `${text}-00:00:00` : text);
  if (sendingTime === undefined || logged === undefined)
    return name === "TransactTime" ? "#{getDateTime()}" : undefined;
  // A far date is a way to say "never", and stays.
  if (Math.abs(logged - sendingTime) > 3650 * DAY) return undefined;
  if (isDate) {
    const days = logged / DAY - Math.floor(sendingTime / DAY);
    const shift = days ? `"${signed("D", days)}"` : "";
    if (type === "String") return `#{formatDateTime("yyyyMMdd"${shift && `, ${shift}`})}`;
    return `#{${type === "LocalDate" ? "getDate" : "getDateTime"}(${shift})}`;
  }
  const seconds = Math.round((logged - sendingTime) / 1000);
  const shift = shiftOf(name === "TransactTime" && Math.abs(seconds) <= NEAR_SECONDS ? 0 : seconds);
  if (type !== "String") return `#{getDateTime(${shift})}`;
  return text.endsWith("Z") ? `#{formatDateTime("yyyyMMdd-HH:mm:ss'Z'"${shift && `, ${shift}`})}` : undefined;
}
