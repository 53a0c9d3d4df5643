import { MapMessage, Message, type Value } from "../message/index.ts";
import type { Comparison } from "./comparison.ts";

/** A copy of the compared value, with group entries in the order of the filter that they matched. */
export function inFilterOrder({ actual, children }: Comparison): Value {
  if (!children || actual === undefined) return actual ?? null;
  const present = children.filter((child) => child.actual !== undefined);
  if (Array.isArray(actual)) return present.map(inFilterOrder);
  if (!(actual instanceof Message)) return actual;
  const copy = MapMessage.from(actual);
  for (const child of present) copy.set(child.name, inFilterOrder(child));
  return copy;
}
