// Reads an expectation as a report shows it.

const KNOWN_BUG = /, or (.*?) \(known bug: /gs;
const KNOWN_BUGS = /, or .*\(known bug: .*\)$/s;
/** The cell that a report offers in place of a condition. */
const EXCUSED_CONDITION = /^#\{Expected\(true\)\.Bug\(.*\.Actual\(x == .*? \? "known" : \((.*)\)\)}$/s;

export const withoutKnownBugs = (expected: string) =>
  EXCUSED_CONDITION.exec(expected)?.[1] ?? expected.replace(KNOWN_BUGS, "");

export const excusedValues = (expected: string) => [...expected.matchAll(KNOWN_BUG)].map(([, wrong = ""]) => wrong);

/** `Actual(..)` without an `x`. With one, the cell is a condition and is shown as it was written. */
export const judgesAnotherValue = (expected: string) => /^Judging .* in its place: /s.test(expected);
