import type { BigDecimal } from "bigdecimal.js";
import type { FieldDefinition } from "../dictionary/index.ts";
import { type Judgement, type KnownBug, type Value, ValueError } from "../message/index.ts";
import type { Verdict } from "../report/model.ts";

/** How one value, or a whole message, held against what was expected of it. */
export interface Comparison {
  name: string;
  status: Verdict | "NA";
  /** `undefined` where nothing was expected. */
  expected: Value | undefined;
  actual: Value | undefined;
  field: FieldDefinition | undefined;
  /** A message's checked fields; a list's entries, in the filter's order and then the surplus. */
  children?: Comparison[];
  hint?: string;
  undecided?: boolean;
  isKey?: boolean;
  /** On the message, the run's comparison precision; on a failed field, its `#double_precision`. */
  precision?: BigDecimal;
  /** On a failed field: its value is no multiple of its `#system_precision`. */
  isOffStep?: boolean;
  named?: readonly KnownBug[];
  reproduced?: readonly KnownBug[];
}

/** Failed if any is; else conditional if any is; else passed, even with nothing checked. */
export function worstOf(comparisons: readonly Comparison[]): Verdict {
  let worst: Verdict = "PASSED";
  for (const { status } of comparisons) {
    if (status === "FAILED") return status;
    if (status === "CONDITIONALLY_PASSED") worst = status;
  }
  return worst;
}

export function forEachComparison(comparison: Comparison, visit: (comparison: Comparison) => void): void {
  visit(comparison);
  if (comparison.children) for (const child of comparison.children) forEachComparison(child, visit);
}

export function countFields(comparison: Comparison, status: Verdict): number {
  if (!comparison.children?.length) return comparison.status === status ? 1 : 0;
  let count = 0;
  for (const child of comparison.children) count += countFields(child, status);
  return count;
}

export const failsAKeyField = (comparison: Comparison): boolean =>
  comparison.status === "FAILED" && (comparison.isKey === true || (comparison.children?.some(failsAKeyField) ?? false));

/** A field whose filter gave no answer, provided that nothing else keeps the message from matching. */
export function undecidedField(comparison: Comparison): Comparison | undefined {
  if (comparison.undecided) return comparison;
  let found: Comparison | undefined;
  for (const child of comparison.children ?? []) {
    if (child.status !== "FAILED") continue;
    found = undecidedField(child);
    if (!found) return undefined;
  }
  return found;
}

/** For whatever counts matches: throws where "no match" would only mean that a filter gave no answer. */
export function decided<Result extends Comparison | Judgement>(result: Result): Result {
  const unanswered = "name" in result ? undecidedField(result) : result;
  if (unanswered?.undecided) throw new ValueError(`A value could not be judged. ${unanswered.hint}`);
  return result;
}
