import { LocalDate, LocalDateTime, LocalTime } from "@tarpon/shared/message";

// FIX's dates and times, read in place from the wire: yyyyMMdd, HH:mm:ss[.fraction], and both joined by a hyphen.

export type FractionDigits = 0 | 3 | 6 | 9;

const DATE_LENGTH = 8;
const TIME_LENGTH = 8;
const DAYS_IN_MONTH = [0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const TWO_DIGITS = Array.from({ length: 100 }, (_, number) => String(number).padStart(2, "0"));
const [COLON, POINT, HYPHEN] = [58, 46, 45];

/** -1 unless every character is a digit. */
export function digitsAt(text: string, start: number, end: number): number {
  let number = 0;
  for (let at = start; at < end; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (!(digit >= 0 && digit <= 9)) return -1;
    number = number * 10 + digit;
  }
  return start < end ? number : -1;
}

export function isDate(text: string, start: number, end: number): boolean {
  if (end - start !== DATE_LENGTH) return false;
  const year = digitsAt(text, start, start + 4);
  const month = digitsAt(text, start + 4, start + 6);
  const day = digitsAt(text, start + 6, end);
  if (year < 0 || month < 1 || month > 12 || day < 1 || day > (DAYS_IN_MONTH[month] as number)) return false;
  return month !== 2 || day < 29 || (year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0));
}

export function isTime(text: string, start: number, end: number): boolean {
  const decimals = end - start - TIME_LENGTH - 1;
  if (decimals !== -1) {
    if (decimals < 3 || decimals > 12 || decimals % 3) return false;
    if (text.charCodeAt(start + TIME_LENGTH) !== POINT || digitsAt(text, end - decimals, end) < 0) return false;
  }
  if (text.charCodeAt(start + 2) !== COLON || text.charCodeAt(start + 5) !== COLON) return false;
  const hour = digitsAt(text, start, start + 2);
  const minute = digitsAt(text, start + 3, start + 5);
  const second = digitsAt(text, start + 6, start + 8);
  return hour >= 0 && hour < 24 && minute >= 0 && minute < 60 && second >= 0 && second <= 60;
}

export const isTimestamp = (text: string, start: number, end: number) =>
  text.charCodeAt(start + DATE_LENGTH) === HYPHEN &&
  isDate(text, start, start + DATE_LENGTH) &&
  isTime(text, start + DATE_LENGTH + 1, end);

export const readDate = (text: string) =>
  LocalDate.of(digitsAt(text, 0, 4), digitsAt(text, 4, 6), digitsAt(text, 6, 8));

/** Picoseconds are cut, and a leap second is the last instant of the second before it. */
export function readTime(text: string, start = 0): LocalTime {
  const second = digitsAt(text, start + 6, start + 8);
  const decimals = Math.min(text.length - start - TIME_LENGTH - 1, 9);
  const nano = decimals < 0 ? 0 : digitsAt(text, start + 9, start + 9 + decimals) * 10 ** (9 - decimals);
  const [hour, minute] = [digitsAt(text, start, start + 2), digitsAt(text, start + 3, start + 5)];
  return second === 60 ? LocalTime.of(hour, minute, 59, 999_999_999) : LocalTime.of(hour, minute, second, nano);
}

export const readTimestamp = (text: string) => LocalDateTime.of(readDate(text), readTime(text, DATE_LENGTH + 1));

/** What `readTimestamp(text).toString()` gives, without making the object in the usual case. */
export function timestampAsIso(text: string): string {
  const isUsual = text.length > 18 && text.length < 28 && !text.endsWith("000") && text.charCodeAt(15) !== 54;
  if (!isUsual) return readTimestamp(text).toString();
  return `${text.slice(0, 4)}-${text.slice(4, 6)}-${text.slice(6, 8)}T${text.slice(9)}`;
}

/** Epoch milliseconds, or NaN for anything but a timestamp. */
export function epochMillisOfWire(text: string | undefined): number {
  if (!text || !isTimestamp(text, 0, text.length)) return Number.NaN;
  const part = (start: number, end: number) => Math.max(0, digitsAt(text, start, end));
  return Date.UTC(part(0, 4), part(4, 6) - 1, part(6, 8), part(9, 11), part(12, 14), part(15, 17), part(18, 21));
}

const fraction = (nano: number, digits: FractionDigits) =>
  digits ? `.${String(Math.floor(nano / 10 ** (9 - digits))).padStart(digits, "0")}` : "";

export const writeDate = (date: LocalDate) =>
  `${String(date.year()).padStart(4, "0")}${TWO_DIGITS[date.monthValue()]}${TWO_DIGITS[date.dayOfMonth()]}`;

export const writeTime = (time: LocalTime, digits: FractionDigits) =>
  `${TWO_DIGITS[time.hour()]}:${TWO_DIGITS[time.minute()]}:${TWO_DIGITS[time.second()]}${fraction(time.nano(), digits)}`;

export const writeTimestamp = (value: LocalDateTime, digits: FractionDigits) =>
  `${writeDate(value.toLocalDate())}-${writeTime(value.toLocalTime(), digits)}`;

let lastSecond = Number.NaN;
let lastSecondText = "";

/** `epochMillis` may have a fraction. */
export function writeInstant(epochMillis: number, digits: FractionDigits): string {
  const second = Math.floor(epochMillis / 1000);
  if (second !== lastSecond) {
    lastSecond = second;
    lastSecondText = new Date(second * 1000).toISOString().slice(0, 19).replaceAll("-", "").replace("T", "-");
  }
  return lastSecondText + fraction((epochMillis - second * 1000) * 1e6, digits);
}
