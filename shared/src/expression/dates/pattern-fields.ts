import { type LocalDateTime, ValueError } from "../../message/index.ts";
import type { Zone, Zoned } from "./model.ts";
import { WEEKDAYS } from "./modify.ts";
import { fixedZone, offsetText, zoneOf } from "./zones.ts";

// What each letter of a DateTimeFormatter pattern prints and reads, in US English.

export const MONTHS = "JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER".split(
  " ",
);

/** The text being read, and what has been found in it, by pattern letter. */
export interface Reading {
  text: string;
  at: number;
  found: Map<string, number>;
  zone?: Zone;
}

export interface Field {
  print(value: Zoned): string;
  /** `reserved` digits belong to the fixed-width numbers that follow at once, as in `yyyyMMdd`. */
  read(reading: Reading, reserved: number): boolean;
  digits?: number;
}

/** Weeks start on Sunday, and a year's first is the one with January 1, so a week's Saturday decides its year. */
const saturdayOf = (local: LocalDateTime) => local.plusDays(6 - (local.dayOfWeek().value() % 7));

export const VALUE_BY_LETTER = new Map<string, (local: LocalDateTime) => number>([
  ["G", (local) => (local.year() > 0 ? 1 : 0)],
  ["u", (local) => local.year()],
  ["y", (local) => (local.year() > 0 ? local.year() : 1 - local.year())],
  ["Y", (local) => saturdayOf(local).year()],
  ["w", (local) => Math.ceil(saturdayOf(local).dayOfYear() / 7)],
  ["Q", (local) => Math.ceil(local.monthValue() / 3)],
  ["M", (local) => local.monthValue()],
  ["D", (local) => local.dayOfYear()],
  ["d", (local) => local.dayOfMonth()],
  ["E", (local) => local.dayOfWeek().value()],
  ["e", (local) => (local.dayOfWeek().value() % 7) + 1],
  ["a", (local) => Math.floor(local.hour() / 12)],
  ["H", (local) => local.hour()],
  ["k", (local) => local.hour() || 24],
  ["K", (local) => local.hour() % 12],
  ["h", (local) => local.hour() % 12 || 12],
  ["m", (local) => local.minute()],
  ["s", (local) => local.second()],
  ["n", (local) => local.nano()],
  ["A", (local) => Math.floor(local.toLocalTime().toNanoOfDay() / 1e6)],
  ["N", (local) => local.toLocalTime().toNanoOfDay()],
]);

const valueOfLetter = (letter: string, { local }: Zoned) => VALUE_BY_LETTER.get(letter)?.(local) ?? 0;

function take(reading: Reading, pattern: RegExp): string | undefined {
  pattern.lastIndex = reading.at;
  const [text] = pattern.exec(reading.text) ?? [];
  reading.at += text?.length ?? 0;
  return text;
}

function note({ found }: Reading, letter: string, value: number): boolean {
  const agrees = (found.get(letter) ?? value) === value;
  found.set(letter, value);
  return agrees;
}

function numberField(letter: string, fewest: number, most: number, toValue = (read: number) => read): Field {
  return {
    digits: fewest === most ? most : undefined,
    print(value) {
      const number = valueOfLetter(letter, value);
      const digits = String(Math.abs(number)).padStart(fewest, "0");
      return (number < 0 ? "-" : "") + digits;
    },
    read(reading, reserved) {
      const start = reading.at;
      const available = take(reading, /\d{1,60}/y)?.length ?? 0;
      reading.at = start + Math.min(most, Math.max(fewest, available - reserved));
      return available >= fewest && note(reading, letter, toValue(Number(reading.text.slice(start, reading.at))));
    },
  };
}

function yearField(letter: string, count: number): Field {
  if (count !== 2) return numberField(letter, count, count < 4 ? 9 : count);
  const field = numberField(letter, 2, 2, (year) => 2000 + year);
  return { ...field, print: (value) => field.print(value).slice(-2) };
}

function fractionField(count: number): Field {
  const print = ({ local }: Zoned) => String(local.nano()).padStart(9, "0").slice(0, count);
  return { ...numberField("n", count, count, (digits) => digits * 10 ** (9 - count)), print };
}

function textField(letter: string, names: string[], first: number): Field {
  return {
    print: (value) => names[valueOfLetter(letter, value) - first] ?? "",
    read(reading) {
      const index = names.findIndex((name) => reading.text.startsWith(name, reading.at));
      reading.at += names[index]?.length ?? 0;
      return index >= 0 && note(reading, letter, index + first);
    },
  };
}

/** Three letters give `Jan`, four `January` and five `J`. */
function nameField(letter: string, names: string[], count: number): Field {
  const length = count === 4 ? undefined : count === 5 ? 1 : 3;
  const styled = names.map((name) => name.charAt(0) + name.slice(1, length).toLowerCase());
  return textField(letter, styled, 1);
}

/** `count` is that of the letter X: `+03`, `+0300`, `+03:00`, and those two with any seconds. */
function offsetField(count: number, zero?: string): Field {
  const separator = count === 3 || count === 5 ? ":" : "";
  const part = `(?:${separator}[0-5]\\d)`;
  const pattern = new RegExp(
    `${zero ? `${zero}|` : ""}[+-]\\d\\d${part}{${count > 1 ? 1 : 0},${count > 3 ? 2 : 1}}`,
    "y",
  );
  return {
    print({ offset }) {
      if (!offset && zero) return zero;
      const text = offsetText(count > 3 ? offset : offset - (offset % 60), separator);
      return count === 1 ? text.replace(/00$/, "") : text;
    },
    read(reading) {
      const text = take(reading, pattern);
      if (text) reading.zone = fixedZone(zoneOf(text).offsetAt(0));
      return text !== undefined;
    },
  };
}

const ZONE_ID: Field = {
  print: ({ zone }) => zone.id,
  read(reading) {
    const id = take(reading, /(?:UTC|GMT|UT)?[+-]\d\d:\d\d|[A-Za-z][\w/+-]{0,40}/y);
    if (id) reading.zone ??= zoneOf(id);
    return id !== undefined;
  },
};

/** Java has its own table of abbreviations, so only the zones that are named by their id can be printed alike. */
const ZONE_NAME: Field = {
  read: ZONE_ID.read,
  print({ zone }) {
    if (/^(?:Z$|UT|GMT|[+-])/.test(zone.id)) return zone.id;
    throw new ValueError(`The pattern letter z has no name for ${zone.id}: use VV, or XXX for the offset.`);
  },
};

/** Undefined where there is no such letter, or not so many of it. */
export function fieldOf(letter: string, count: number): Field | undefined {
  const upTo = (most: number, make: () => Field) => (count <= most ? make() : undefined);
  const shortNumber = (name: string) => upTo(2, () => numberField(name, count, count === 1 ? 9 : 2));
  if ("wQdHkKhms".includes(letter)) return shortNumber(letter);
  if ("uyY".includes(letter)) return upTo(9, () => yearField(letter, count));
  if ("nAN".includes(letter)) return upTo(19, () => numberField(letter, count, 19));
  if ("ML".includes(letter)) return shortNumber("M") ?? upTo(5, () => nameField("M", MONTHS, count));
  if (letter === "e" && count < 3) return shortNumber(letter);
  if ("Ee".includes(letter)) return upTo(5, () => nameField("E", WEEKDAYS, count));
  if (letter === "D") return upTo(3, () => numberField(letter, count, 3));
  if (letter === "S") return upTo(9, () => fractionField(count));
  if (letter === "a") return upTo(1, () => textField(letter, ["AM", "PM"], 0));
  if (letter === "G") return upTo(3, () => textField(letter, ["BC", "AD"], 0));
  if ("Xx".includes(letter)) return upTo(5, () => offsetField(count, letter === "X" ? "Z" : undefined));
  if (letter === "Z") return count === 5 ? offsetField(5, "Z") : upTo(3, () => offsetField(2));
  if (letter === "z") return upTo(3, () => ZONE_NAME);
  return letter === "V" && count === 2 ? ZONE_ID : undefined;
}
