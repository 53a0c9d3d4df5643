import { Char, quoteValue, ValueError } from "../../message/index.ts";
import { javaText } from "../java-text.ts";
import { checkLength, joinTexts } from "../limits.ts";
import { matchesInFull, patternOf, quoteForRegex } from "../regex/index.ts";
import { replaceMatches, splitAtMatches } from "../regex/replace.ts";
import { searchable, spend } from "../work.ts";
import { methods, statics } from "./declaration.ts";
import { formatText } from "./string-format.ts";

function substring(text: string, begin: number, end = text.length): string {
  if (begin >= 0 && begin <= end && end <= text.length) return text.slice(begin, end);
  throw new ValueError(`${quoteValue(text)} has ${text.length} characters, and no part from ${begin} to ${end}.`);
}

function compareTexts(text: string, other: string): number {
  const shorter = Math.min(text.length, other.length);
  let at = 0;
  while (at < shorter && text[at] === other[at]) at++;
  return at < shorter ? text.charCodeAt(at) - other.charCodeAt(at) : text.length - other.length;
}

function trim(text: string): string {
  let [begin, end] = [0, text.length];
  while (begin < end && text.charCodeAt(begin) <= 32) begin++;
  while (end > begin && text.charCodeAt(end - 1) <= 32) end--;
  return text.slice(begin, end);
}

function hashOf(text: string): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = (Math.imul(hash, 31) + text.charCodeAt(at)) | 0;
  return hash;
}

function replace(text: string, target: string, replacement: string): string {
  const pieces = target ? searchable(text, target).split(target) : ["", ...text.split(""), ""];
  spend(pieces.length * 4);
  return joinTexts(pieces, replacement);
}

const lowerCase = (text: string) => text.toLowerCase();
const sameLength = (char: string, changed: string) => Char.of(changed.length === 1 ? changed : char);

export const STRING_MEMBERS = [
  ...statics("String", {
    "new(text?: String)": (text = "") => text,
    "valueOf(value: Object)": javaText,
    "format(template: String, values: Object...)": formatText,
    "join(separator: String, parts: Object...)": (separator, parts) => joinTexts(parts.flat().map(javaText), separator),
  }),
  ...methods("String", {
    "length()": (text) => text.length,
    "isEmpty()": (text) => text === "",
    "isBlank()": (text) => text.trim() === "",
    "charAt(index: int)": (text, index) => Char.of(substring(text, index, index + 1)),
    "codePointAt(index: int)": (text, index) => text.codePointAt(index) ?? substring(text, index, index + 1),
    "substring(begin: int, end?: int)": (text, begin, end) => substring(text, begin, end),
    "indexOf(part: String, from?: int)": (text, part, from) => searchable(text, part).indexOf(part, from),
    "indexOf(code: int, from?: int)": (text, code, from) => text.indexOf(String.fromCodePoint(code), from),
    "lastIndexOf(part: String, from?: int)": (text, part, from = text.length) =>
      from < 0 ? -1 : searchable(text, part).lastIndexOf(part, from),
    "lastIndexOf(code: int)": (text, code) => text.lastIndexOf(String.fromCodePoint(code)),
    "contains(part: String)": (text, part) => searchable(text, part).includes(part),
    "startsWith(part: String, at?: int)": (text, part, at = 0) =>
      at >= 0 && at <= text.length && text.startsWith(part, at),
    "endsWith(part: String)": (text, part) => text.endsWith(part),
    "equalsIgnoreCase(other: Object)": (text, other) =>
      other !== null && lowerCase(text) === lowerCase(javaText(other)),
    "compareTo(other: String)": compareTexts,
    "compareToIgnoreCase(other: String)": (text, other) => compareTexts(lowerCase(text), lowerCase(other)),
    "toUpperCase()": (text) => text.toUpperCase(),
    "toLowerCase()": lowerCase,
    "trim()": trim,
    "strip()": (text) => text.trim(),
    "concat(other: String)": (text, other) => joinTexts([text, other]),
    "repeat(count: int)": (text, count) => {
      checkLength(text.length * count);
      return text.repeat(count);
    },
    "replace(target: String, replacement: String)": replace,
    "matches(regex: String)": (text, regex) => matchesInFull(patternOf(regex), text),
    "replaceAll(regex: String, replacement: String)": (text, regex, by) => replaceMatches(text, regex, by, "all"),
    "replaceFirst(regex: String, replacement: String)": (text, regex, by) => replaceMatches(text, regex, by, "first"),
    "split(regex: String, limit?: int)": (text, regex, limit) => splitAtMatches(text, regex, limit),
    "hashCode()": hashOf,
  }),
  ...statics("Character", {
    "valueOf(value: char)": Char.of,
    "toString(value: char)": (char) => char,
    "isDigit(value: char)": (char) => /\p{Nd}/u.test(char),
    "isLetter(value: char)": (char) => /\p{L}/u.test(char),
    "isLetterOrDigit(value: char)": (char) => /[\p{L}\p{Nd}]/u.test(char),
    "isUpperCase(value: char)": (char) => /\p{Uppercase}/u.test(char),
    "isLowerCase(value: char)": (char) => /\p{Lowercase}/u.test(char),
    "toUpperCase(value: char)": (char) => sameLength(char, char.toUpperCase()),
    "toLowerCase(value: char)": (char) => sameLength(char, char.toLowerCase()),
    "getNumericValue(value: char)": (char) => (/[\da-z]/i.test(char) ? Number.parseInt(char, 36) : -1),
  }),
  ...statics("Pattern", {
    "matches(regex: String, text: String)": (regex, text) => matchesInFull(patternOf(regex), text),
    "quote(text: String)": quoteForRegex,
  }),
];
