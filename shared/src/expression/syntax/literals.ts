import { Big, Char, quoteValue, TypedNumber, toDecimal, tryParseScalar, type Value } from "../../message/index.ts";
import { ExpressionError } from "../model.ts";
import { double, narrowestWhole } from "../numbers.ts";

const ESCAPE = /\\(?:([btnfr"'\\“”‘’])|u([\da-fA-F]{4})|([0-3]?[0-7]{1,2}))/g;
const CONTROLS: Record<string, string> = { b: "\b", t: "\t", n: "\n", f: "\f", r: "\r" };
const SUFFIX_TYPES = { l: "Long", d: "Double", f: "Float", b: "BigDecimal", i: "BigDecimal" } as const;
/** A double holds any decimal of this many digits. */
const SAFE_DIGITS = 15;

/** An escape that Java lacks stays as typed, so that `"\d+"` is the pattern that it looks like. */
export function stringLiteral(quoted: string, java: boolean): Value {
  let text = quoted.slice(1, -1);
  if (text.includes("\\")) {
    text = text.replace(ESCAPE, (_, letter?: string, hex?: string, octal = "") =>
      letter ? (CONTROLS[letter] ?? letter) : String.fromCharCode(Number.parseInt(hex ?? octal, hex ? 16 : 8)),
    );
  }
  return java && text.length === 1 && "'‘’‚".includes(quoted.charAt(0)) ? Char.of(text) : text;
}

function hexLiteral(text: string): Value | undefined {
  const [, sign, digits = "", suffix] = /^(-?)0x([\da-f]+)(l?)$/i.exec(text) ?? [];
  if (digits.length > 16) return undefined;
  const whole = BigInt(`0x${digits}`) * (sign ? -1n : 1n);
  return suffix || digits.length > 8 ? BigInt.asIntN(64, whole) : Number(BigInt.asIntN(32, whole));
}

function decimalLiteral(text: string, java: boolean): Value | undefined {
  const suffix = text.slice(-1).toLowerCase();
  if (suffix > "9") return tryParseScalar(text.slice(0, -1), SUFFIX_TYPES[suffix as keyof typeof SUFFIX_TYPES]);
  const isWhole = !/[.e]/i.test(text);
  if (isWhole && text.length < 10) return Number(text) | 0;
  if (!isWhole && text.length <= SAFE_DIGITS && !/e/i.test(text)) return double(Number(text));
  const exact = toDecimal(text);
  if (!exact) return undefined;
  if (isWhole) return narrowestWhole(exact.toBigInt());
  // Digits that a Double would drop could hide a difference, so such a literal stays exact.
  const rounded = tryParseScalar(text, "Double");
  if (java) return rounded;
  return rounded instanceof TypedNumber && Big(String(rounded.value)).compareTo(exact) === 0 ? rounded : exact;
}

/** `text` is a number token, perhaps after a minus sign. */
export function numberLiteral(text: string, java: boolean, warnings: string[]): Value {
  const value = /x/i.test(text) ? hexLiteral(text) : decimalLiteral(text, java);
  if (value === undefined) throw new ExpressionError(`The number ${quoteValue(text)} does not fit its type.`);
  if (/^-?0+(?:[89]|[1-9]\d+)L?$/i.test(text)) {
    warnings.push(`${text} is read as ${quoteValue(value)}. Sailfish reads a leading zero as octal.`);
  }
  return value;
}
