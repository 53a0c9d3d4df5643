import { type Comparison, countFields } from "./comparison.ts";

export interface Pair {
  actualIndex: number;
  comparison: Comparison;
}

/**
 * Pairs group entries as Sailfish does: greedily, by most passed fields, then most known-bug fields, then position.
 * Returns the pair of each expected entry that found one.
 */
export function pairEntries(
  actualCount: number,
  expectedCount: number,
  compare: (actualIndex: number, expectedIndex: number) => Comparison,
): (Pair | undefined)[] {
  const candidates = [];
  for (let actualIndex = 0; actualIndex < actualCount; actualIndex++) {
    for (let expectedIndex = 0; expectedIndex < expectedCount; expectedIndex++) {
      const comparison = compare(actualIndex, expectedIndex);
      const passed = countFields(comparison, "PASSED");
      candidates.push({
        actualIndex,
        expectedIndex,
        comparison,
        passed,
        bugs: countFields(comparison, "CONDITIONALLY_PASSED"),
      });
    }
  }
  // The sort is stable, so ties stay in order of position.
  candidates.sort((a, b) => b.passed - a.passed || b.bugs - a.bugs);
  const pairs = new Array<Pair | undefined>(expectedCount).fill(undefined);
  const taken = new Set<number>();
  for (const candidate of candidates) {
    if (pairs[candidate.expectedIndex] || taken.has(candidate.actualIndex)) continue;
    pairs[candidate.expectedIndex] = candidate;
    taken.add(candidate.actualIndex);
  }
  return pairs;
}
