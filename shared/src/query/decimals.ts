// Numbers are compared as digits, so that ids and prices of any length stay exact.

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?$/;

export interface Digits {
  isNegative: boolean;
  /** Without leading zeros. */
  whole: string;
  /** Without trailing zeros. */
  fraction: string;
}

export function digitsOf(text: string): Digits | undefined {
  const parts = DECIMAL.exec(text);
  if (!parts) return undefined;
  const [, sign, before = "", after = ""] = parts;
  let [start, end] = [0, after.length];
  while (before[start] === "0") start++;
  while (after[end - 1] === "0") end--;
  const [whole, fraction] = [before.slice(start), after.slice(0, end)];
  return { isNegative: sign === "-" && (whole !== "" || fraction !== ""), whole, fraction };
}

export const compareTexts = (a: string, b: string) => (a < b ? -1 : Number(a > b));

export function compareDigits(a: Digits, b: Digits): number {
  if (a.isNegative !== b.isNegative) return a.isNegative ? -1 : 1;
  const bySize =
    a.whole.length - b.whole.length || compareTexts(a.whole, b.whole) || compareTexts(a.fraction, b.fraction);
  return a.isNegative ? -bySize : bySize;
}
