import type { Dictionary, MessageDefinition } from "../dictionary/index.ts";
import type { Filter, Message, Value } from "../message/index.ts";
import type { CaseHeader, Verdict } from "../report/model.ts";
import type { ActionDeclaration } from "./action-declaration.ts";
import type { Variables } from "./variables.ts";

/** A compiled cell. It throws a `CellError`, or a plain one with a sentence for the user. */
export type Cell<Result = Value> = (variables: Variables) => Result;

/** A failure at run time that one cell is to blame for. */
export class CellError extends Error {
  constructor(
    readonly column: string,
    message: string,
  ) {
    super(message);
  }
}

export interface Outcome {
  group: string;
  alternative: string;
  /** The group is judged after this row. */
  isLast: boolean;
}

export interface VerificationOrder {
  field: string;
  status: Verdict | "NA";
}

/** What every step has. Unset text is `undefined`. */
export interface StepBase {
  row: number;
  /** The action or statement, as reports name it. */
  name: string;
  id?: string;
  reference?: string;
  description?: Cell<string>;
  continueOnFailed: boolean;
  /** Reported only when it does not pass. */
  hidden: boolean;
  outcome?: Outcome;
  dependencies?: string[];
}

export interface ActionStep extends StepBase {
  kind: "action";
  action: ActionDeclaration;
  service?: Cell<string>;
  definition?: MessageDefinition;
  /** The message, filter or map. */
  input?: Cell<Message>;
  /** The action's own `#` columns. */
  extras?: Cell<Message>;
  timeout?: Cell<number>;
  checkpoint?: Cell<string>;
  count?: Cell<Filter>;
  filterReference?: string;
  isStatic: boolean;
  checkGroupsOrder: boolean;
  reorderGroups: boolean;
  verificationsOrder?: VerificationOrder[];
  tag?: string;
}

export interface StaticStep extends StepBase {
  kind: "static";
  reference: string;
  value: Cell;
}

export interface IncludeStep extends StepBase {
  kind: "include";
  block: string;
  parameters: Cell<Message>;
  steps: Step[];
}

export interface IfStep extends StepBase {
  kind: "if";
  /** An `else` has no condition. */
  branches: { row: number; condition?: Cell; steps: Step[] }[];
}

export interface RepeatStep extends StepBase {
  kind: "repeat";
  passes: Cell<number>;
  steps: Step[];
}

export type Step = ActionStep | StaticStep | IncludeStep | IfStep | RepeatStep;

export interface CaseProgram extends Omit<CaseHeader, "order" | "startedAt" | "hash"> {
  /** Worked out on demand: only a run needs it, and an editor compiles on every keystroke. */
  hash(): number;
  steps: Step[];
  failOnUnexpectedMessage: boolean;
  failOnRefusedMessage: boolean;
  /** False for a first or last block that is kept out of the report: its pass is not counted. */
  countsWhenPassed: boolean;
}

/** A matrix ready to run. It holds closures, so it cannot be stored: compile again where it runs. */
export interface Program {
  /** In running order: first blocks, test cases, last blocks. */
  cases: CaseProgram[];
  /** The steps of each before and after block. */
  before: Step[][];
  after: Step[][];
  /** Those that rows name literally. */
  services: string[];
  /** A row works out its service's name as it runs, and so may use any. */
  computesServices: boolean;
  /** Those that a `startService` row names literally. */
  startedServices: string[];
  /** Those that rows use, by name. */
  dictionaries: ReadonlyMap<string, Dictionary>;
  /** The names of the actions that rows use. */
  actions: ReadonlySet<string>;
  /** The name of each `SetStatic`, with the first `#static_value` that the matrix gives it. */
  statics: ReadonlyMap<string, string>;
}
