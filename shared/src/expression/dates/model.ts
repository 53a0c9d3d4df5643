import type { LocalDateTime } from "../../message/index.ts";

export interface Zone {
  id: string;
  /** Seconds ahead of UTC. */
  offsetAt(epochSecond: number): number;
}

/** A wall-clock time in a zone. */
export interface Zoned {
  local: LocalDateTime;
  zone: Zone;
  offset: number;
}

export interface ParsedDate {
  /** What the text lacks is taken from 1970-01-01 00:00. */
  local: LocalDateTime;
  zone: Zone | undefined;
}

/** A pattern of Java's `DateTimeFormatter`. */
export interface DatePattern {
  format(value: Zoned): string;
  parse(text: string): ParsedDate;
}
