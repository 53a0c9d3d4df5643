const ITEM = /^(\d+)(?:(-)(\d*))?$/;

/**
 * Reads `1,3-4,7-` into a test of a case's position. Blank takes all.
 * Throws a sentence for the user when it is malformed or reaches past `last`.
 */
export function parseRange(text: string, last: number): (position: number) => boolean {
  if (!text.trim()) return () => true;
  const items = text.split(",").map((item) => item.trim());
  const spans = items.map((item, index) => {
    const [, first, dash, second] = ITEM.exec(item) ?? [];
    if (!first) throw new Error(`"${item}" in the range is not of the form 3, 3-5 or 3-.`);
    if (dash && !second && index < items.length - 1)
      throw new Error(`"${item}" may only be the last item of the range.`);
    const from = Number(first);
    const to = dash ? Number(second || last) : from;
    if (from < 1) throw new Error(`"${item}" is not in range: test cases count from 1.`);
    if (Math.max(from, to) > last)
      throw new Error(`"${item}" is not in range: the last enabled test case is number ${last}.`);
    if (from > to) throw new Error(`"${item}" in the range runs backwards.`);
    return { from, to };
  });
  return (position) => spans.some(({ from, to }) => from <= position && position <= to);
}

/** Rising positions as `1,3-5`. */
export function formatRange(positions: readonly number[]): string {
  const spans: [first: number, last: number][] = [];
  for (const position of positions) {
    const span = spans.at(-1);
    if (span?.[1] === position - 1) span[1] = position;
    else spans.push([position, position]);
  }
  return spans.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join(",");
}
