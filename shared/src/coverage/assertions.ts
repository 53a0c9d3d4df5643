import { withoutKnownBugs } from "../analysis/expectation-text.ts";
import { MASK } from "../message/index.ts";
import type { FieldComparison } from "../report/model.ts";
import { passesAnyValue } from "./any-value.ts";
import type { Place } from "./counters.ts";

// Reads what a row asserted from the comparison that its report holds, where an expectation is text.

type Assertion = "checked" | "presence" | undefined;

/** Sailfish's older way to write `*`. */
const LEGACY_ANY_VALUE = -999;
const ENTRY = /^\[\d+\]$/;

const isSame = (expected: string, actual: string) =>
  expected === actual || (expected.trim() !== "" && Number(expected) === Number(actual));

function assertedOfValue({ expected: written, actual, status }: FieldComparison, place: Place | undefined): Assertion {
  // Surplus entries pass, so an empty list passes whatever comes.
  if (written === "0 entries") return undefined;
  // The report hides what was expected of a secret, which may have been `*`.
  if (written === undefined || actual === undefined || written === MASK) return "presence";
  if (passesAnyValue(written)) return "presence";
  const expected = withoutKnownBugs(written);
  if (!isSame(expected, actual)) return Number(expected) === LEGACY_ANY_VALUE ? "presence" : "checked";
  if (status === "PASSED") place?.countEnum(actual, "checked");
  return "checked";
}

const isJudged = ({ status }: FieldComparison) => status === "PASSED" || status === "CONDITIONALLY_PASSED";

function countField(field: FieldComparison, place: Place | undefined): Assertion {
  const assertion = field.children?.some(isJudged)
    ? (countAssertions(field.children, place) ?? "presence")
    : assertedOfValue(field, place);
  if (assertion) place?.count(assertion);
  return assertion;
}

/** Counts what a match asserted below `place`, and gives the strongest of it. */
export function countAssertions(fields: readonly FieldComparison[], place: Place | undefined): Assertion {
  let strongest: Assertion;
  for (const field of fields) {
    if (!isJudged(field)) continue;
    const assertion = countField(field, ENTRY.test(field.name) ? place : place?.member(field.name));
    if (strongest !== "checked") strongest = assertion ?? strongest;
  }
  return strongest;
}
