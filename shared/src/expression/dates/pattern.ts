import { DateTimeException } from "@js-joda/core";
import { LocalDate, type LocalDateTime, LocalTime, quoteValue, ValueError } from "../../message/index.ts";
import { memoized } from "../memo.ts";
import type { DatePattern, ParsedDate, Zoned } from "./model.ts";
import { type Field, fieldOf, type Reading, VALUE_BY_LETTER } from "./pattern-fields.ts";
import { atWallClock, inZone, toUtc, UTC } from "./zones.ts";

const LONGEST_PATTERN = 200;
const PIECE = /([A-Za-z])\1*|'(?:[^']|'')*'|[^']|'/gs;

function literal(text: string): Field {
  return {
    print: () => text,
    read(reading) {
      const isThere = reading.text.startsWith(text, reading.at);
      reading.at += text.length;
      return isThere;
    },
  };
}

function sequence(fields: Field[]): Field {
  const reserved = fields.map((_, index) => {
    let digits = 0;
    for (let next = index + 1; fields[next]?.digits; next++) digits += fields[next]?.digits ?? 0;
    return digits;
  });
  return {
    print: (value) => fields.reduce((text, field) => text + field.print(value), ""),
    read: (reading) => fields.every((field, index) => field.read(reading, reserved[index] ?? 0)),
  };
}

function optional({ print, read }: Field): Field {
  return {
    print,
    read(reading) {
      const attempt = { ...reading, found: new Map(reading.found) };
      if (read(attempt, 0)) Object.assign(reading, attempt);
      return true;
    },
  };
}

function readFields(pieces: string[], isNested: boolean): Field {
  const fields: Field[] = [];
  for (let piece = pieces.shift(); piece && !(isNested && piece === "]"); piece = pieces.shift()) {
    if (piece === "[") fields.push(optional(readFields(pieces, true)));
    else if (piece === "'") throw new ValueError("A quote in the date pattern is never closed.");
    else if (piece.startsWith("'")) fields.push(literal(piece.slice(1, -1).replaceAll("''", "'") || "'"));
    else {
      const field = /[A-Za-z#{}\]]/.test(piece) ? fieldOf(piece.charAt(0), piece.length) : literal(piece);
      if (!field) throw new ValueError(`A date pattern cannot have "${piece}". Put plain text in single quotes.`);
      fields.push(field);
    }
  }
  return sequence(fields);
}

function assemble(found: Map<string, number>): LocalDateTime {
  const part = (letter: string, otherwise = 0) => found.get(letter) ?? otherwise;
  const year = part("u", part("y", part("Y", 1970)));
  const date = found.has("D") ? LocalDate.ofYearDay(year, part("D")) : LocalDate.of(year, part("M", 1), part("d", 1));
  if (found.has("N") || found.has("A")) return date.atTime(LocalTime.ofNanoOfDay(part("N", part("A") * 1e6)));
  const hour = part("H", part("k", part("K", part("h") % 12) + 12 * part("a")) % 24);
  return date.atTime(LocalTime.of(hour, part("m"), part("s"), part("n")));
}

/** Undefined unless every part is in range and agrees with the others, as a weekday must with its date. */
function resolve(found: Map<string, number>): LocalDateTime | undefined {
  try {
    const local = assemble(found);
    return [...found].every(([letter, value]) => VALUE_BY_LETTER.get(letter)?.(local) === value) ? local : undefined;
  } catch (error) {
    if (error instanceof DateTimeException) return undefined;
    throw error;
  }
}

export const datePatternOf = memoized((pattern): DatePattern => {
  if (pattern.length > LONGEST_PATTERN) {
    throw new ValueError(`A date pattern may have ${LONGEST_PATTERN} characters at most.`);
  }
  const { print, read } = readFields(pattern.match(PIECE) ?? [], false);
  return {
    format: print,
    parse(text) {
      const reading: Reading = { text, at: 0, found: new Map() };
      if (!read(reading, 0) || reading.at !== text.length) {
        throw new ValueError(`${quoteValue(text)} does not fit the date pattern ${quoteValue(pattern)}.`);
      }
      const local = resolve(reading.found);
      if (!local) throw new ValueError(`${quoteValue(text)} is not a date or time that exists.`);
      return { local, zone: reading.zone };
    },
  };
});

export const zonedOf = ({ local, zone }: ParsedDate): Zoned => atWallClock(local, zone ?? UTC);
export const formatUtc = (utc: LocalDateTime, pattern: string) => datePatternOf(pattern).format(inZone(utc, UTC));
export const parseToUtc = (text: string, pattern: string) => toUtc(zonedOf(datePatternOf(pattern).parse(text)));
