import { borrowBytes } from "./bytes.ts";
import type { Level } from "./layout.ts";
import type { Schema } from "./schema.ts";
import { digitsAt } from "./times.ts";

// A message is its raw text and four numbers per field, so that an inbox of them stays small.

const TAG = 0;
const START = 1;
const END = 2;
const LINK = 3;
export const TOKEN_SIZE = 4;

/** LINK is the position of the next token of the same level, plus this bit on the first token of a group entry. */
const OPENS_ENTRY = 1;
const MAX_GROUP_DEPTH = 32;
const MAX_TAG_DIGITS = 9;
const SLAB_SIZE = 32 * 1024;
const [SOH, MINUS, EQUALS] = [1, 45, 61];

export interface Tokens {
  array: Int32Array;
  from: number;
  to: number;
}

export const tagAt = (array: Int32Array, at: number) => array[at + TAG] as number;
export const startAt = (array: Int32Array, at: number) => array[at + START] as number;
export const endAt = (array: Int32Array, at: number) => array[at + END] as number;
export const nextAt = (array: Int32Array, at: number) => (array[at + LINK] as number) & ~OPENS_ENTRY;

/** Where the group entry that starts at `at` ends. */
export function entryEnd(array: Int32Array, at: number, groupEnd: number): number {
  let end = nextAt(array, at);
  while (end < groupEnd && !((array[end + LINK] as number) & OPENS_ENTRY)) end = nextAt(array, end);
  return end;
}

// Small messages share an array, as making one for each would cost more than the parsing.
let slab = new Int32Array(SLAB_SIZE);
let slabUsed = 0;

/** Splits a frame into fields, or says why it cannot. */
export function tokenize(raw: string, schema: Schema): Tokens | string {
  const size = raw.length;
  const bytes = borrowBytes(raw);
  // The search for a value's end relies on this.
  if (bytes[size - 1] !== SOH) return "The last field does not end with SOH.";
  const mostNeeded = (Math.floor(size / 3) + 1) * TOKEN_SIZE;
  const isSmall = mostNeeded <= SLAB_SIZE / 4;
  if (isSmall && slabUsed + mostNeeded > SLAB_SIZE) [slab, slabUsed] = [new Int32Array(SLAB_SIZE), 0];
  const array = isSmall ? slab : new Int32Array(mostNeeded);
  const from = isSmall ? slabUsed : 0;
  let to = from;
  for (let at = 0; at < size; to += TOKEN_SIZE) {
    const fieldStart = at;
    const isNegative = bytes[at] === MINUS;
    const firstDigit = isNegative ? ++at : at;
    let tag = 0;
    let code = bytes[at] as number;
    for (; code >= 48 && code <= 57; code = bytes[++at] as number) tag = (tag * 10 + code - 48) | 0;
    if (code !== EQUALS || at === firstDigit || at - firstDigit > MAX_TAG_DIGITS) {
      return `The field at byte ${fieldStart} does not start with a tag number and "=".`;
    }
    const start = ++at;
    const lengthTag = schema.lengthTagOf(tag);
    if (lengthTag && to > from && lengthTag === array[to - TOKEN_SIZE]) {
      const length = digitsAt(raw, startAt(array, to - TOKEN_SIZE), fieldStart - 1);
      if (length > 0 && start + length < size - 1 && bytes[start + length] === SOH) at += length;
    }
    while (bytes[at] !== SOH) at++;
    array[to + TAG] = isNegative ? -tag : tag;
    array[to + START] = start;
    array[to + END] = at++;
    array[to + LINK] = to + TOKEN_SIZE;
  }
  if (!isSmall) return { array: array.slice(0, to), from, to };
  slabUsed = to;
  return { array, from, to };
}

/** Links each group's counter past its entries, and marks where each entry opens. */
export function linkGroups(raw: string, tokens: Tokens, level: Level, schema: Schema): void {
  for (let at = tokens.from; at < tokens.to; at = nextAt(tokens.array, at)) {
    const entry = level.slotOf(tagAt(tokens.array, at))?.entry;
    if (entry) tokens.array[at + LINK] = linkGroup(raw, tokens, at, schema.levelOf(entry), [level], schema);
  }
}

function anyHolds(levels: Level[], tag: number): boolean {
  for (const level of levels) if (level.slotOf(tag)) return true;
  return false;
}

function linkGroup(raw: string, tokens: Tokens, counter: number, level: Level, outer: Level[], schema: Schema): number {
  const { array, to } = tokens;
  const declared = digitsAt(raw, startAt(array, counter), endAt(array, counter));
  let entries = 0;
  let mark = 0;
  let at = counter + TOKEN_SIZE;
  while (at < to) {
    const slot = level.slotOf(tagAt(array, at));
    if (!slot) {
      // Tags that nobody knows stay in the entry when the group goes on after them.
      let after = at;
      while (after < to && !level.slotOf(tagAt(array, after)) && !anyHolds(outer, tagAt(array, after))) {
        after += TOKEN_SIZE;
      }
      if (!entries || after === to || !level.slotOf(tagAt(array, after))) break;
      at = after;
      continue;
    }
    const opens = slot.index === 0 || !entries || level.marks[slot.index] === mark;
    if (opens) {
      if (entries >= declared && anyHolds(outer, slot.field.tag)) break;
      entries++;
      mark = level.newMark();
    }
    level.marks[slot.index] = mark;
    const next =
      slot.entry && outer.length < MAX_GROUP_DEPTH
        ? linkGroup(raw, tokens, at, schema.levelOf(slot.entry), [...outer, level], schema)
        : at + TOKEN_SIZE;
    array[at + LINK] = opens ? next | OPENS_ENTRY : next;
    at = next;
  }
  return at;
}
