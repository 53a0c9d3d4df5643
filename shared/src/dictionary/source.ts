import { SCALAR_TYPES, type ScalarType } from "../message/values.ts";
import { didYouMean, hasErrors, InputError, type Problem } from "../problems/index.ts";

// A dictionary as it was written, whichever the format: readers make this, and the resolver and writers take it.

export interface Position {
  line?: number;
  column?: number;
  /** Stands for both in a draft, which has no lines. */
  key?: number;
}

/** An attribute, or a value of an enum. */
export interface Constant extends Position {
  name: string;
  type?: ScalarType;
  text: string;
}

export interface Entry extends Position {
  kind: "field" | "message";
  name: string;
  id?: string;
  /** What its reference points at. */
  target?: Entry;
  description?: string;
  type?: ScalarType;
  defaultValue?: string;
  required?: boolean;
  isCollection?: boolean;
  isServiceName?: boolean;
  attributes: Constant[];
  values: Constant[];
  members: Entry[];
}

export interface DictionarySource extends Position {
  name: string;
  description?: string;
  attributes: Constant[];
  fields: Entry[];
  messages: Entry[];
}

export const FLAGS = ["required", "isCollection", "isServiceName"] as const;

export function javaTypeOf(type: ScalarType): string {
  return `java.${type === "BigDecimal" ? "math" : type.startsWith("Local") ? "time" : "lang"}.${type}`;
}

const TYPES_BY_JAVA_NAME = new Map(SCALAR_TYPES.map((type) => [javaTypeOf(type), type]));
const MAX_LISTED_PROBLEMS = 200;
const MAX_GUESSES = 20;

/** What is wrong with one file. Reading goes on after an error, so that they are all reported at once. */
export class Faults {
  readonly problems: Problem[];
  private guesses = 0;

  constructor(
    readonly file: string,
    warnings: readonly Problem[] = [],
  ) {
    this.problems = [...warnings];
  }

  get hasEnoughWarnings(): boolean {
    return this.problems.length >= MAX_LISTED_PROBLEMS;
  }

  /** Guessing compares with every name, so a file full of faults gets it for the first few only. */
  guess(typed: string, known: Iterable<string>): string {
    return this.guesses++ < MAX_GUESSES ? didYouMean(typed, known) : "";
  }

  error({ line, column }: Position, message: string): undefined {
    this.problems.push({ severity: "error", file: this.file, line, column, message });
    if (this.problems.length >= 2 * MAX_LISTED_PROBLEMS) this.throwIfAny();
  }

  warning({ line, column }: Position, message: string): undefined {
    if (this.hasEnoughWarnings) return;
    this.problems.push({ severity: "warning", file: this.file, line, column, message });
  }

  throwIfAny(): void {
    if (hasErrors(this.problems)) throw new InputError(this.problems.toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0)));
  }
}

export function readType(text: string | undefined, at: Position, faults: Faults): ScalarType | undefined {
  if (text === undefined) return undefined;
  const type = TYPES_BY_JAVA_NAME.get(text.trim());
  if (type) return type;
  const short = SCALAR_TYPES.find((name) => name.toLowerCase() === text.toLowerCase());
  const guess = short ? ` Did you mean "${javaTypeOf(short)}"?` : didYouMean(text, TYPES_BY_JAVA_NAME.keys());
  faults.error(at, `"${text}" is not a type that a dictionary can use.${guess}`);
  // Any type will do, to spare the user a second error about its absence.
  return "String";
}

export function* allEntries(entries: readonly Entry[]): Generator<Entry> {
  for (const entry of entries) {
    yield entry;
    if (entry.members.length) yield* allEntries(entry.members);
  }
}
