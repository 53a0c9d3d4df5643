import type { CauseKind } from "@tarpon/shared/analysis";
import type { Random } from "../../test-support/seeded.ts";
import { type Answer, CLIENTS, type Client, type Fields } from "./script.ts";

/** Each kind of fault, with the cause that a report should state. */
export const FAULTS = {
  "one field changed": "differs",
  "several fields changed": "differs",
  "optional field missing": "differs",
  "required field missing": "refused",
  "extra field": "differs",
  "garbled id": "differs",
  "another order's id": "differs",
  delayed: "late",
  dropped: "missing",
  "order rejected": "rejected",
  "session or business reject": "rejected",
  reordered: "early",
  misrouted: "elsewhere",
} as const satisfies Record<string, CauseKind>;
export type FaultKind = keyof typeof FAULTS;

/** What the injector does to the target answer. In `fields`, undefined removes one. */
export type Tampering =
  | { does: "edit"; fields: Record<string, string | undefined> }
  | { does: "delay"; millis: number }
  | { does: "drop" }
  | { does: "reject"; as: "order" | "session" | "business" }
  | { does: "overtake"; earlier: Answer }
  | { does: "misroute"; to: Client };

/** A receive row, with the names of the fields that it checks. */
export interface Expectation {
  answer: Answer;
  checked: string[];
}

export const TIMEOUT_MS = 400;
const IDS = ["ClOrdID", "OrigClOrdID", "OrderID"];
const REQUIRED = ["OrderID", "ExecType", "OrdStatus", "Side", "LeavesQty", "CumQty"];
const CODES: Record<string, string[]> = {
  ExecType: ["0", "4", "F", "I"],
  OrdStatus: ["0", "1", "2", "4"],
  Side: ["1", "2"],
  CxlRejReason: ["0", "1"],
};

function otherValue(name: string, fields: Fields, random: Random): string {
  const value = fields[name] as string;
  const codes = CODES[name];
  if (codes) return random.pick(codes.filter((code) => code !== value));
  if (name === "Symbol") return `${value}X`;
  return `${Number(value) + (name.endsWith("Qty") ? random.pick([1, 50, 100]) : random.pick([-1, 0.25, 1]))}`;
}

/** None where the fault cannot befall that row, such as a changed id on a row that checks none. */
export function tamperingFor(
  kind: FaultKind,
  target: Expectation,
  { rows, isOrdered, random }: { rows: Expectation[]; isOrdered: boolean; random: Random },
): Tampering | undefined {
  const { answer, checked } = target;
  const edit = (names: string[], count: number, value: (name: string) => string | undefined): Tampering | undefined => {
    const chosen = random.shuffled(names).slice(0, count);
    if (chosen.length < count) return undefined;
    return { does: "edit", fields: Object.fromEntries(chosen.map((name) => [name, value(name)])) };
  };
  const named = (names: string[], isAmong = true) => checked.filter((name) => names.includes(name) === isAmong);
  const changed = (name: string) => otherValue(name, answer.fields, random);
  const isReport = answer.type === "ExecutionReport";
  const before = rows.slice(0, rows.indexOf(target)).map((row) => row.answer);
  const isFirstAnswer = isReport && answer.id === answer.cause.id && !before.some(({ id }) => id === answer.id);

  switch (kind) {
    case "one field changed":
      return edit(named(IDS, false), 1, changed);
    case "several fields changed":
      return edit(named(IDS, false), random.int(2, 4), changed);
    case "optional field missing":
      return isReport ? edit(named(REQUIRED, false), 1, () => undefined) : undefined;
    case "required field missing":
      return edit(named(REQUIRED), 1, () => undefined);
    case "extra field":
      return isReport ? edit(["Text"], 1, () => "Routed by the fallback") : undefined;
    case "garbled id":
      return edit(named(IDS), 1, () => `Z${random.int(1000, 9999)}`);
    case "another order's id": {
      const others = rows.filter((row) => row.answer.order !== answer.order);
      return others.length ? edit(named(["ClOrdID"]), 1, () => random.pick(others).answer.order.id) : undefined;
    }
    case "delayed":
      return { does: "delay", millis: TIMEOUT_MS + random.int(100, 600) };
    case "dropped":
      return { does: "drop" };
    case "order rejected":
      return isFirstAnswer ? { does: "reject", as: "order" } : undefined;
    case "session or business reject":
      return isFirstAnswer ? { does: "reject", as: random.pick(["session", "business"] as const) } : undefined;
    case "reordered": {
      const earlier = before.findLast(({ order }) => order.client === answer.order.client);
      return isOrdered && earlier?.burst === answer.burst ? { does: "overtake", earlier } : undefined;
    }
    case "misrouted":
      return { does: "misroute", to: CLIENTS.find((client) => client !== answer.order.client) as Client };
  }
}
