import {
  Char,
  convertTo,
  isNumber,
  parseScalar,
  quoteValue,
  SCALAR_TYPES,
  type ScalarType,
  toDecimal,
  type Value,
  ValueError,
} from "../message/index.ts";
import { javaText } from "./java-text.ts";
import { intValue, type NumberType, narrowTo, RANK } from "./numbers.ts";

const CAST_TYPES = new Map<string, ScalarType | "Object">([
  ...SCALAR_TYPES.map((type) => [type, type] as const),
  ...(["Boolean", "Byte", "Short", "Long", "Float", "Double"] as const).map(
    (type) => [type.toLowerCase(), type] as const,
  ),
  ["int", "Integer"],
  ["char", "Character"],
  ["Object", "Object"],
]);

/** Drops the package of a class that expressions may name. */
export const shortClassName = (name: string) =>
  name.replace(/^java\.(?:lang|math|util(?:\.regex)?|time(?:\.format|\.temporal)?)\./, "");

export const castType = (name: string) => CAST_TYPES.get(shortClassName(name));

const isNumberType = (type: string): type is NumberType => Object.hasOwn(RANK, type);

/** MVEL's cast also reads text, and refuses a number that is out of range where Java's wraps. */
export function cast(value: Value, type: ScalarType | "Object", java: boolean): Value {
  if (value === null || type === "Object") return value;
  if (type === "String") return javaText(value);
  if (typeof value === "string") return parseScalar(value, type);
  if (type === "Character" && isNumber(value)) return Char.of(String.fromCharCode(intValue(value)));
  if (!isNumberType(type)) return convertTo(value, type);
  const number = value instanceof Char ? value.value.charCodeAt(0) : value;
  if (!isNumber(number)) throw new ValueError(`${quoteValue(value)} cannot be cast to ${type}.`);
  const narrowed = narrowTo(number, type);
  if (!java && RANK[type] <= RANK.Long && toDecimal(number)?.toBigInt() !== toDecimal(narrowed)?.toBigInt()) {
    throw new ValueError(`${quoteValue(value)} does not fit the type ${type}.`);
  }
  return narrowed;
}

export function toChar(value: Value, isDigit = false): Char | null {
  if (value === null || value instanceof Char) return value;
  if (!isNumber(value)) return parseScalar(javaText(value), "Character") as Char;
  const code = intValue(value);
  if (code < 0 || code > (isDigit ? 9 : 0xffff)) {
    throw new ValueError(`${code} is not ${isDigit ? "a digit" : "the code of a character"}.`);
  }
  return Char.of(isDigit ? String(code) : String.fromCharCode(code));
}
