import { bugsOf, compareMessages, decided } from "../../compare/index.ts";
import {
  FAILED,
  Filter,
  type Judgement,
  type KnownBug,
  Message,
  PASSED,
  quoteValue,
  strictEquals,
  type Tolerance,
  typeNameOf,
  type Value,
  ValueError,
} from "../../message/index.ts";
import type { Scope } from "../model.ts";
import { spend } from "../work.ts";
import { functionGroup } from "./declaration.ts";

const groups = functionGroup("Groups and collections");

const STEPS_PER_ENTRY = 100;

function judge(item: Value, wanted: Value, tolerance: Tolerance): Judgement {
  spend(STEPS_PER_ENTRY);
  if (wanted instanceof Filter) return decided(wanted.judge(item, tolerance));
  if (!(wanted instanceof Message && item instanceof Message)) return strictEquals(item, wanted) ? PASSED : FAILED;
  const comparison = decided(compareMessages(item, wanted, { tolerance, failUnexpected: "N" }));
  if (comparison.status !== "CONDITIONALLY_PASSED") return comparison.status === "PASSED" ? PASSED : FAILED;
  return { status: comparison.status, reproduced: bugsOf(comparison)?.filter((bug) => bug.reproduced) };
}

/** A count that is right only because entries with known bugs were counted. */
class ExcusedCount extends Filter {
  constructor(override readonly knownBugs: readonly KnownBug[]) {
    super();
  }

  judge(): Judgement {
    return { status: "CONDITIONALLY_PASSED", reproduced: this.knownBugs };
  }

  describe(): string {
    return "the right count, with known bugs";
  }
}

function checkCount(list: Value[], wanted: Value, count: number, { tolerance }: Scope): Value {
  if (wanted === null) throw new ValueError("The filter is null.");
  const matches = list.map((item) => judge(item, wanted, tolerance)).filter(({ status }) => status !== "FAILED");
  if (matches.length !== count) return false;
  return (
    matches.every(({ status }) => status === "PASSED") ||
    new ExcusedCount(matches.flatMap(({ reproduced = [] }) => reproduced))
  );
}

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
      "list: List, filter: Object": (list, wanted, { tolerance }) =>
        wanted === null
          ? list.length
          : list.filter((item) => judge(item, wanted, tolerance).status === "PASSED").length,
    },
  }),
  groups("checkCount", {
    description:
      "Whether exactly `count` entries equal a value or match a filter row. If some match only through known bugs, a condition made of this call passes conditionally.",
    example: ['#{checkCount(["a", "b", "a"], "a", 2)}', "true"],
    forms: {
      "list: List, filter: Object, count: int": checkCount,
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
