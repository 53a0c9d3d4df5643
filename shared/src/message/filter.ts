import type { BigDecimal } from "bigdecimal.js";
import type { Value } from "./values.ts";

/** Identified by subject and categories, ignoring case. */
export interface KnownBug {
  subject: string;
  categories: string[];
}

export interface Judgement {
  status: "PASSED" | "FAILED" | "CONDITIONALLY_PASSED";
  /** The known bugs that the actual value shows. */
  reproduced?: readonly KnownBug[];
  /** Why the value could not be judged, such as an error in the condition. */
  hint?: string;
  /** It failed only because the filter gave no answer. To a count, that is not the same as a mismatch. */
  undecided?: boolean;
}

export const PASSED: Judgement = { status: "PASSED" };
export const FAILED: Judgement = { status: "FAILED" };

/** What a filter is told about the comparison that it is part of. */
export interface Tolerance {
  /** Floating and decimal values that differ by no more than this are equal. */
  precision: BigDecimal;
}

/** A condition on one field, in place of a plain expected value. */
export abstract class Filter {
  /** Every known bug that this filter names, whether or not it shows. */
  readonly knownBugs: readonly KnownBug[] = [];

  /** Never throws. `actual` is `undefined` when the field is absent. */
  abstract judge(actual: Value | undefined, tolerance: Tolerance): Judgement;

  /** The expectation as a report shows it. */
  abstract describe(): string;

  /**
   * For a filter that picks one of several lists by length: the entries that the comparer must go on to compare
   * with `actual`, once `judge` has not failed it.
   */
  entriesFor?(actual: Value | undefined): Value[] | undefined;
}

class Presence extends Filter {
  constructor(
    private readonly text: string,
    private readonly holds: (actual: Value | undefined) => boolean,
  ) {
    super();
  }

  judge(actual: Value | undefined): Judgement {
    return this.holds(actual) ? PASSED : FAILED;
  }

  describe(): string {
    return this.text;
  }
}

export const ANY_VALUE: Filter = new Presence("*", (actual) => actual !== undefined && actual !== null);
export const NO_VALUE: Filter = new Presence("#", (actual) => actual === undefined || actual === null);
export const EXISTS: Filter = new Presence("Existence()", (actual) => actual !== undefined);
