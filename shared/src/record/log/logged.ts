import type { Source } from "../findings.ts";
import type { Frame } from "./frame.ts";

/** A message as it was read, before it is paired with a service. */
export interface Logged {
  frame: Frame;
  source: Source;
  /** Epoch milliseconds by the logger's clock. */
  at?: number;
}

/** The bytes of the first field with the tag; empty when there is none. */
export function valueAt({ frame }: Pick<Logged, "frame">, tag: number): string {
  for (const field of frame.fields) if (field.tag === tag) return field.value;
  return "";
}

const TIME = /(\d{4})-?(\d\d)-?(\d\d)[-T ](\d\d):(\d\d):(\d\d)(?:[.,](\d+))?/;

/** Epoch milliseconds, with a fraction, of the first FIX or ISO time in the text. */
export function timeIn(text: string): number | undefined {
  const match = TIME.exec(text);
  if (!match) return undefined;
  const part = (index: number) => Number(match[index]);
  return Date.UTC(part(1), part(2) - 1, part(3), part(4), part(5), part(6)) + Number(`0.${match[7] ?? 0}`) * 1000;
}
