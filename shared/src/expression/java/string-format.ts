import { MC, RoundingMode } from "bigdecimal.js";
import {
  type BigDecimal,
  isFloating,
  isNumber,
  quoteValue,
  typeNameOf,
  type Value,
  ValueError,
} from "../../message/index.ts";
import { toChar } from "../casts.ts";
import { javaText } from "../java-text.ts";
import { checkDigits, checkLength } from "../limits.ts";
import { decimalValue, longValue, RANK, rankOf } from "../numbers.ts";
import { spend, spendOn } from "../work.ts";

const SPECIFIER = /%(?:([1-9]\d{0,5})\$)?([-+ 0,]{0,5})([1-9]\d{0,6})?(?:\.(\d{1,7}))?(.?)/gs;
const BITS_BY_RANK = [8, 16, 32, 64];

function scientific(size: BigDecimal, places: number): string {
  const rounded = size.round(MC(places + 1, RoundingMode.HALF_UP));
  const exponent = rounded.signum() ? rounded.precision() - rounded.scale() - 1 : 0;
  const mantissa = rounded.movePointLeft(exponent).setScale(places).toPlainString();
  return `${mantissa}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}

/** Undefined where the conversion does not suit the value. */
function numberText(letter: string, value: Value, places = 6): string | undefined {
  if (!isNumber(value)) return undefined;
  const rank = rankOf(value);
  if (rank <= RANK.Long) {
    const unsigned = BigInt.asUintN(BITS_BY_RANK[rank] ?? 64, longValue(value));
    return { d: javaText(value), x: unsigned.toString(16), o: unsigned.toString(8) }[letter];
  }
  if (letter !== "f" && letter !== "e") return undefined;
  const decimal = decimalValue(value);
  const sign = decimal.signum() < 0 || (isFloating(value) && Object.is(value.value, -0)) ? "-" : "";
  checkDigits(places);
  if (letter === "e") return sign + scientific(decimal.abs(), places);
  return sign + decimal.abs().setScale(places, RoundingMode.HALF_UP).toPlainString();
}

function convert(letter: string, value: Value, flags: string, width: number, precision?: number): string | undefined {
  if (letter === "b") return String(value !== null && value !== false);
  if (letter === "s" || value === null) return javaText(value).slice(0, precision);
  if (letter === "c") return toChar(value)?.value;
  const text = numberText(letter, value, precision);
  if (text === undefined) return undefined;
  const sign = text.startsWith("-") ? "-" : (/[+ ]/.exec(flags)?.[0] ?? "");
  let digits = text.replace(/^-/, "");
  if (flags.includes(",")) digits = digits.replace(/^\d+/, (whole) => BigInt(whole).toLocaleString("en-US"));
  return sign + (flags.includes("0") ? digits.padStart(width - sign.length, "0") : digits);
}

/** Java's `String.format`, for text and numbers, in US English. */
export function formatText(template: string, values: Value[]): string {
  let next = 0;
  let length = 0;
  return template.replace(
    SPECIFIER,
    (typed, index?: string, flags = "", width = "0", precision?: string, letter = "") => {
      spend(100);
      if (letter === "%" || letter === "n") return letter === "n" ? "\n" : "%";
      if (!/[sScbBdxXofeE]/.test(letter)) throw new ValueError(`The format ${quoteValue(typed)} is not supported.`);
      const value = values[index ? Number(index) - 1 : next++];
      if (value === undefined) throw new ValueError(`There is no value for ${typed}.`);
      spendOn(value);
      const text = convert(
        letter.toLowerCase(),
        value,
        flags,
        Number(width),
        precision ? Number(precision) : undefined,
      );
      if (text === undefined)
        throw new ValueError(`${typed} cannot print the ${typeNameOf(value)} ${quoteValue(value)}.`);
      length += Math.max(text.length, Number(width));
      checkLength(length);
      const cased = letter < "a" ? text.toUpperCase() : text;
      return flags.includes("-") ? cased.padEnd(Number(width)) : cased.padStart(Number(width));
    },
  );
}
