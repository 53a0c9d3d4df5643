import { MC, RoundingMode } from "bigdecimal.js";
import { Big, type BigDecimal, isFloating, quoteValue, ValueError } from "../message/index.ts";
import { memoized } from "./memo.ts";
import { decimalValue, double, doubleValue, type JavaNumber } from "./numbers.ts";

// Java's DecimalFormat, in US English.

const LONGEST_PATTERN = 200;
const AFFIX = "((?:'[^']*'|[^#0,.;'])*)";
const SUBPATTERN = `${AFFIX}([#,]*[0,]*)(?:(\\.)(0*)(#*))?(?:E(0+))?${AFFIX}`;
const PATTERN = new RegExp(`^${SUBPATTERN}(?:;${SUBPATTERN})?$`);

const unquoted = (affix: string) => affix.replace(/'([^']*)'/g, (_, text: string) => text || "'");

const layoutOf = memoized((pattern) => {
  const match = pattern.length <= LONGEST_PATTERN && PATTERN.exec(pattern);
  const [, prefix = "", whole = "", point, zeros = "", hashes = "", exponent = "", suffix = "", ...negative] =
    match || [];
  const digits = whole.replaceAll(",", "");
  if (!(digits || zeros || hashes) || whole.endsWith(",")) {
    throw new ValueError(`${quoteValue(pattern)} is not a number pattern such as #,##0.00.`);
  }
  const symbols = (prefix + suffix).replace(/'[^']*'/g, "");
  const positive = [unquoted(prefix), unquoted(suffix)];
  const given = [unquoted(negative[0] ?? ""), unquoted(negative[6] ?? "")];
  const wholeZeros = digits.replaceAll("#", "").length;
  // With a point but no zero, as in #.##, the digit next to the point is always shown.
  const lacksZero = point !== undefined && !wholeZeros && !zeros;
  return {
    positive,
    negative: negative[1] && String(given) !== String(positive) ? given : [`-${positive[0]}`, positive[1]],
    shift: symbols.includes("%") ? 2 : symbols.includes("‰") ? 3 : 0,
    group: whole.includes(",") && !exponent ? whole.length - whole.lastIndexOf(",") - 1 : 0,
    fewestWhole: lacksZero && digits ? 1 : wholeZeros,
    mostWhole: digits.length,
    fewestPlaces: lacksZero && !digits ? 1 : zeros.length,
    mostPlaces: zeros.length + hashes.length,
    alwaysPoint: point !== undefined && !zeros && !hashes,
    exponentDigits: exponent.length,
  };
});

/** A Double that prints as a tie, such as 0.15, is rounded by the binary value that it really has. */
function rounded(value: JavaNumber, shift: number, round: (size: BigDecimal) => BigDecimal): BigDecimal {
  if (!isFloating(value)) return round(decimalValue(value).abs().movePointRight(shift));
  const size = Math.abs(value.value) * 10 ** shift;
  const printed = Big(String(size));
  return round(printed).compareTo(printed) === 0 ? round(printed) : round(Big(size.toPrecision(100)));
}

export function formatNumber(value: JavaNumber, pattern: string, point = ".", separator = ","): string {
  const layout = layoutOf(pattern);
  const { shift, group, fewestWhole, mostWhole, fewestPlaces, mostPlaces, exponentDigits } = layout;
  const isNegative = decimalValue(value).signum() < 0 || (isFloating(value) && Object.is(value.value, -0));
  const isEngineering = exponentDigits > 0 && mostWhole > fewestWhole && mostWhole > 1;
  let size = rounded(value, shift, (exact) =>
    exponentDigits
      ? exact.round(MC(mostWhole + mostPlaces, RoundingMode.HALF_EVEN))
      : exact.setScale(mostPlaces, RoundingMode.HALF_EVEN),
  );
  let exponent = 0;
  if (exponentDigits && size.signum()) {
    const magnitude = size.precision() - size.scale();
    exponent = isEngineering ? Math.floor((magnitude - 1) / mostWhole) * mostWhole : magnitude - fewestWhole;
    size = size.movePointLeft(exponent);
  }
  const [wholeDigits = "", placeDigits = ""] = size.stripTrailingZeros().toPlainString().split(".");
  let whole = wholeDigits.replace(/^0/, "").padStart(isEngineering ? 1 : fewestWhole, "0");
  const places = placeDigits.padEnd(isEngineering ? fewestWhole + fewestPlaces - whole.length : fewestPlaces, "0");
  if (group)
    whole = Array.from(whole, (digit, at) => (at && (whole.length - at) % group === 0 ? separator : "") + digit).join(
      "",
    );
  const power = exponentDigits
    ? `E${exponent < 0 ? "-" : ""}${String(Math.abs(exponent)).padStart(exponentDigits, "0")}`
    : "";
  const [prefix, suffix] = isNegative ? layout.negative : layout.positive;
  return `${prefix}${whole || (places ? "" : "0")}${places || layout.alwaysPoint ? point : ""}${places}${power}${suffix}`;
}

export function roundHalfEven(value: number, places: number): number {
  const size = rounded(double(value), 0, (exact) => exact.setScale(places, RoundingMode.HALF_EVEN));
  return Math.sign(value) * doubleValue(size);
}
