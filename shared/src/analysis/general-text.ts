import { printable } from "../report/wording.ts";

const LONGEST_SIGNATURE = 300;
/** Only this much is read, so that a huge text costs no more than a short one. */
const LONGEST_SOURCE = 1000;
const GAP = "…";

const WORD = /[\p{L}\p{N}_]+(?:[-./+][\p{L}\p{N}_]+)*/gu;
/** A number that says which thing is wrong, and not which order: `tag 54`, `code=103`, `Side(54)`. */
const NAMES_A_THING = /(?:\b(?:tag|field|code|error|status|http|reason)[ =:#]{0,3}|\p{Ll}\(|ID\()$/iu;
const SHORT_NUMBER = /^\d{1,5}$/;

export interface KnownWords {
  /** Names, such as those of services and fields, which stay even with a digit in them. */
  names?: Iterable<string>;
  /** The case's own values, which go even without one. */
  values?: Iterable<string>;
}

/** The text without what changes from case to case: `Order A-17 exceeds 500` becomes `Order … exceeds …`. */
export function generalText(text: string, { names = [], values = [] }: KnownWords = {}): string {
  const [kept, dropped] = [new Set(names), new Set(values)];
  const source = text.slice(0, LONGEST_SOURCE);
  const general = source.replace(WORD, (word: string, at: number) => {
    if (kept.has(word)) return word;
    if (dropped.has(word)) return GAP;
    if (!/\p{N}/u.test(word)) return word;
    return SHORT_NUMBER.test(word) && NAMES_A_THING.test(source.slice(Math.max(0, at - 12), at)) ? word : GAP;
  });
  return general.replace(/-?…(?:[ ,:]*-?…)*/g, GAP).replace(/\s+/g, " ");
}

/** One bounded line, safe for a terminal and a database. */
export function asSignature(text: string): string {
  const line = text.trim();
  return printable(line.length > LONGEST_SIGNATURE ? line.slice(0, LONGEST_SIGNATURE - 1) + GAP : line);
}

/** `Parties[1].Role` and `Parties[0].Role` are one problem. */
export const generalPaths = (paths: readonly string[]): string[] =>
  [...new Set(paths.map((path) => path.replace(/\[\d+]/g, "")))].sort();
