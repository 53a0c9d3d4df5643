import type { Field } from "../layout.ts";
import { timeIn } from "../log/logged.ts";
import { suitsType } from "./literals.ts";

/** Dates that move with the day of the test, where a maturity or a date of birth does not. */
const MOVING_DATE = /(?:Trade|Settl|FutSett|Expire|Business|Origination|MDEntry)Date2?$/;
const TIMESTAMP = /^\d{8}-\d\d:\d\d:\d\d(?:\.\d+)?Z?$/;
const DATE = /^\d{8}$/;
/** A time of day that bounds a daily window. */
const SCHEDULED_TIME = /(?:Start|End)Time$/;
const DAY = 86_400_000;
/** A TransactTime(60) this near to the SendingTime(52) means "now". */
const NEAR_SECONDS = 60;
/** A date this far off is a way to say "never", and stays. */
const FAR = 3650 * DAY;

const millisOf = (text: string) => timeIn(DATE.test(text) ? `${text}-00:00:00` : text);

/** NaN where that cannot be told. */
const distance = (text: string, sendingTime = Number.NaN) => Math.abs((millisOf(text) ?? Number.NaN) - sendingTime);

/** Of a tag that the dictionary lacks, only the text tells. */
function looksLikeMoment({ name, text, definition }: Field): boolean {
  if (!definition) return TIMESTAMP.test(text);
  if (!suitsType(text, definition)) return false;
  if (DATE.test(text)) return MOVING_DATE.test(name);
  if (definition.type === "LocalTime") return !SCHEDULED_TIME.test(name);
  return definition.type === "LocalDateTime" || definition.attributes.get("fixtype") === "TZTIMESTAMP";
}

/** Whether its value would be another on another day. */
export function isMoment(field: Field, sendingTime: number | undefined): boolean {
  return looksLikeMoment(field) && !(distance(field.text, sendingTime) > FAR);
}

/** Whether its sender chose it, as an expiry. Two readings of a clock can agree by chance. */
export function isChosenMoment({ name, text, definition }: Field, sendingTime: number | undefined): boolean {
  if (DATE.test(text)) return true;
  return !name.endsWith("TransactTime") && definition?.type !== "LocalTime" && !(distance(text, sendingTime) < 2000);
}

const signed = (unit: string, amount: number) => `${unit}${amount < 0 ? "" : "+"}${amount}`;

function shiftOf(seconds: number): string {
  // Nobody means 3,599 seconds: the clock moved on between two readings.
  const minutes = Math.round(seconds / 60);
  if (!minutes || Math.abs(seconds - minutes * 60) > 1) return signed("s", seconds);
  return minutes % 60 ? signed("m", minutes) : signed("h", minutes / 60);
}

/** The cell that is as far from the time of sending as the logged value was. Undefined when that cannot be told. */
export function momentToSend({ name, text, definition }: Field, sendingTime: number | undefined): string | undefined {
  const type = definition?.type;
  if (type === "LocalTime") return "#{getTime()}";
  const logged = millisOf(text);
  if (sendingTime === undefined || logged === undefined)
    return name === "TransactTime" ? "#{getDateTime()}" : undefined;
  if (DATE.test(text)) {
    const days = logged / DAY - Math.floor(sendingTime / DAY);
    const shift = days ? `"${signed("D", days)}"` : "";
    if (type === "String") return `#{formatDateTime("yyyyMMdd"${shift && `, ${shift}`})}`;
    return `#{${type === "LocalDate" ? "getDate" : "getDateTime"}(${shift})}`;
  }
  const seconds = Math.round((logged - sendingTime) / 1000);
  const isNow = Math.abs(seconds) <= (name === "TransactTime" ? NEAR_SECONDS : 0);
  // Whole seconds stay whole, as the venue may drop a fraction from its echo.
  const shift = isNow ? "" : `"${shiftOf(seconds)}${logged % 1000 ? "" : ":ms=0"}"`;
  if (text.endsWith("Z")) return `#{formatDateTime("yyyyMMdd-HH:mm:ss'Z'"${shift && `, ${shift}`})}`;
  return type === "String" ? undefined : `#{getDateTime(${shift})}`;
}
