import type { Counts, RunCaveat } from "../contracts/coverage.ts";

export const TALLY_FORMAT = 1;

// A tally is kept for good, and thousands are read at a time, so its counts are tuples.

export type PackedCounts = [sent: number, seen: number, checked: number, presence: number];
export type PackedValue = [value: string, counts: PackedCounts];
export type PackedField = [path: string, counts: PackedCounts, values?: PackedValue[]];
export type PackedMessage = [name: string, counts: PackedCounts, fields: PackedField[]];

export interface PackedHistogram {
  min: number;
  max: number;
  buckets: [upTo: number, count: number][];
}

export interface RequestTally {
  dictionary: string;
  request: string;
  unanswered: number;
  late: number;
  untimed: number;
  replies: [reply: string, micros: PackedHistogram][];
}

/** What one run sent, saw and checked. */
export interface RunTally {
  format: typeof TALLY_FORMAT;
  dictionaries: { name: string; messages: PackedMessage[] }[];
  requests: RequestTally[];
  caveats: RunCaveat[];
}

export const noCounts = (): Counts => ({ sent: 0, seen: 0, checked: 0, presence: 0 });

export const pack = ({ sent, seen, checked, presence }: Counts): PackedCounts => [sent, seen, checked, presence];

export const isCounted = ({ sent, seen, checked, presence }: Counts) => sent + seen + checked + presence > 0;

export const pathTo = (parent: string, name: string) => (parent ? `${parent}.${name}` : name);

export function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  let value = map.get(key);
  if (value === undefined) {
    value = make();
    map.set(key, value);
  }
  return value;
}
