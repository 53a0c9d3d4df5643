import { Message } from "./message.ts";
import { toText } from "./text.ts";
import type { Value } from "./values.ts";

/** A value as reports and stores hold it: JSON, with every scalar as its exact text. */
export type PlainValue = string | null | PlainValue[] | PlainFields;
export interface PlainFields {
  [field: string]: PlainValue;
}

export const MASK = "********";
export const NO_SECRETS: ReadonlySet<string> = new Set();

export function toPlain(value: Value, secretFields = NO_SECRETS): PlainValue {
  if (typeof value === "string" || value === null) return value;
  if (value instanceof Message) return toPlainFields(value, secretFields);
  return Array.isArray(value) ? value.map((item) => toPlain(item, secretFields)) : toText(value);
}

export function toPlainFields(message: Message, secretFields = NO_SECRETS): PlainFields {
  const fields: PlainFields = {};
  for (const [name, value] of message.entries()) {
    const plain = secretFields.has(name) ? MASK : toPlain(value, secretFields);
    if (name === "__proto__") Object.defineProperty(fields, name, { value: plain, enumerable: true });
    else fields[name] = plain;
  }
  return fields;
}
