import { BigDecimal, type Message, strictEquals, type Value, ValueError } from "../../message/index.ts";
import { steadyNanos } from "../dates/clock.ts";
import { javaText } from "../java-text.ts";
import { constants, methods, statics } from "./declaration.ts";

/** Java's `equals`, for which the decimals 1.0 and 1.00 differ. */
export const javaEquals = (value: Value, other: Value) =>
  value instanceof BigDecimal ? other instanceof BigDecimal && value.equals(other) : strictEquals(value, other);

const indexIn = (list: Value[], wanted: Value) => list.findIndex((item) => javaEquals(item, wanted));
const fieldsOf = (map: Message) => Array.from(map.entries());
const isTrue = (text: string) => text.toLowerCase() === "true";

function itemAt(list: Value[], index: number): Value {
  const item = list[index];
  if (item === undefined) throw new ValueError(`A list of ${list.length} has no item ${index}.`);
  return item;
}

export const OBJECT_MEMBERS = [
  ...methods("Object", { "toString()": javaText, "equals(other: Object)": javaEquals }),
  ...statics("Objects", {
    "equals(value: Object, other: Object)": javaEquals,
    "isNull(value: Object)": (value) => value === null,
    "nonNull(value: Object)": (value) => value !== null,
    "toString(value: Object, ifNull?: String)": (value, ifNull = "null") => javaText(value ?? ifNull),
    "requireNonNullElse(value: Object, ifNull: Object)": (value, ifNull) => value ?? ifNull,
  }),
  ...constants("Boolean", { TRUE: true, FALSE: false }),
  ...statics("Boolean", {
    "valueOf(value: boolean)": (value) => value,
    "valueOf(text: String)": isTrue,
    "parseBoolean(text: String)": isTrue,
    "toString(value: boolean)": javaText,
  }),
  ...statics("System", {
    "currentTimeMillis()": () => BigInt(Date.now()),
    "nanoTime()": steadyNanos,
    "lineSeparator()": () => "\n",
  }),
  ...statics("UUID", { "randomUUID()": () => crypto.randomUUID() }),
  ...statics("Arrays", { "asList(items: Object...)": (items) => items }),
  ...statics("List", { "of(items: Object...)": (items) => items }),
  ...statics("Collections", { "emptyList()": () => [], "singletonList(item: Object)": (item) => [item] }),
  ...methods("List", {
    "size()": (list) => list.length,
    "length()": (list) => list.length,
    "isEmpty()": (list) => list.length === 0,
    "get(index: int)": itemAt,
    "contains(item: Object)": (list, item) => indexIn(list, item) >= 0,
    "indexOf(item: Object)": indexIn,
    "subList(from: int, to: int)": (list, from, to) => {
      if (from >= 0 && from <= to && to <= list.length) return list.slice(from, to);
      throw new ValueError(`A list of ${list.length} has no part from ${from} to ${to}.`);
    },
  }),
  ...methods("Map", {
    "get(key: String)": (map, key) => map.get(key) ?? null,
    "getOrDefault(key: String, otherwise: Object)": (map, key, otherwise) => map.get(key) ?? otherwise,
    "containsKey(key: String)": (map, key) => map.get(key) !== undefined,
    "size()": (map) => fieldsOf(map).length,
    "isEmpty()": (map) => fieldsOf(map).length === 0,
    "keySet()": (map) => fieldsOf(map).map(([key]) => key),
    "values()": (map) => fieldsOf(map).map(([, value]) => value),
    "getField(name: String)": (message, name) => message.get(name) ?? null,
    "isFieldSet(name: String)": (message, name) => (message.get(name) ?? null) !== null,
  }),
];
