import { compareMessages } from "../../compare/index.ts";
import {
  Filter,
  Message,
  quoteValue,
  strictEquals,
  type Tolerance,
  typeNameOf,
  type Value,
  ValueError,
} from "../../message/index.ts";
import { functionGroup } from "./declaration.ts";

const groups = functionGroup("Groups and collections");

function matches(item: Value, wanted: Value, tolerance: Tolerance): boolean {
  if (wanted instanceof Filter) return wanted.judge(item, tolerance).status === "PASSED";
  if (!(wanted instanceof Message && item instanceof Message)) return strictEquals(item, wanted);
  return compareMessages(item, wanted, { tolerance, failUnexpected: "N" }).status === "PASSED";
}

const countOf = (list: Value[], wanted: Value, tolerance: Tolerance) =>
  list.filter((item) => matches(item, wanted, tolerance)).length;

function findGroup(list: Value[], field: string, wanted: Value): Message {
  const entries = list.filter((entry) => entry instanceof Message);
  const found = entries.find((entry) => strictEquals(entry.get(field) ?? null, wanted));
  if (found) return found;
  const sample = entries.map((entry) => entry.get(field) ?? null).find((value) => value !== null) ?? wanted;
  const [has, given] = [typeNameOf(sample), typeNameOf(wanted)];
  const hint = has === given ? "" : ` The types must be the same too: ${field} is ${has}, and the value ${given}.`;
  throw new ValueError(`No entry has ${field} = ${quoteValue(wanted)}.${hint}`);
}

const LEGS = '[["Side": 1, "Qty": 40], ["Side": 2, "Qty": 60]]';

export const GROUP_FUNCTIONS = [
  groups("getSize", {
    description: "The number of entries in a list, or of those that equal a value or match a filter row.",
    example: ['#{getSize(["a", "b", "a"], "a")}', "2"],
    forms: {
      "list: List": (list) => list.length,
      "list: List, filter: Object": (list, wanted, { tolerance }) => countOf(list, wanted, tolerance),
    },
  }),
  groups("checkCount", {
    description: "Whether exactly `count` entries equal a value or match a filter row.",
    example: ['#{checkCount(["a", "b", "a"], "a", 2)}', "true"],
    forms: {
      "list: List, filter: Object, count: int": (list, wanted, count, { tolerance }) =>
        countOf(list, wanted, tolerance) === count,
    },
  }),
  groups("FindGroup", {
    description: "The first entry whose field has the value, and the value's type. It is an error if there is none.",
    example: [`#{FindGroup(${LEGS}, "Side", 2)}`, "{Side=2, Qty=60}"],
    forms: { "entries: List, field: String, value: Object": findGroup },
  }),
  groups("FindField", {
    description: "Another field of the entry that `FindGroup` finds; null if that entry lacks it.",
    example: [`#{FindField(${LEGS}, "Side", 2, "Qty")}`, "60"],
    forms: {
      "entries: List, field: String, value: Object, other: String": (entries, field, value, other) =>
        findGroup(entries, field, value).get(other) ?? null,
    },
  }),
];
