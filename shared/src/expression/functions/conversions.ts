import { MC, RoundingMode } from "bigdecimal.js";
import { Char, isNumber, mapOf, parseScalar, quoteValue, type Value, ValueError } from "../../message/index.ts";
import { toChar } from "../casts.ts";
import { formatNumber } from "../decimal-format.ts";
import { javaText } from "../java-text.ts";
import { checkDigits } from "../limits.ts";
import { decimalValue, type JavaNumber, type NumberType, narrowTo, parseWhole } from "../numbers.ts";
import { quoteForRegex } from "../regex/index.ts";
import { functionGroup } from "./declaration.ts";

const convert = functionGroup("Conversion");

function toNumber(value: Value, type: NumberType): JavaNumber | null {
  if (value === null) return null;
  if (isNumber(value)) return narrowTo(value, type);
  if (typeof value === "string" || value instanceof Char) return parseScalar(javaText(value), type) as JavaNumber;
  throw new ValueError(`${quoteValue(value)} is neither a number nor text.`);
}

const numberConversion = (type: NumberType, argument: string, result: string) =>
  convert(`to${type}`, {
    description: `A number, cut as by Java's cast, or text that is exactly a valid ${type}. Null stays null.`,
    example: [`#{to${type}(${argument})}`, result],
    forms: { "value: Object": (value) => toNumber(value, type) },
  });

function toMap(keysAndValues: Value[]): Value {
  if (keysAndValues.length % 2) throw new ValueError("The last key has no value.");
  const map = mapOf([]);
  for (let at = 0; at < keysAndValues.length; at += 2) {
    map.set(javaText(keysAndValues[at] ?? null), keysAndValues[at + 1] ?? null);
  }
  return map;
}

export const CONVERSION_FUNCTIONS = [
  numberConversion("Byte", "200", "-56"),
  numberConversion("Short", '"300"', "300"),
  numberConversion("Integer", "12.9", "12"),
  numberConversion("Long", '"9007199254740993"', "9007199254740993"),
  numberConversion("Float", '"1.1"', "1.1"),
  numberConversion("Double", '"10.50"', "10.5"),
  convert("toBigDecimal", {
    description: "A number or text as a decimal, rounded half up to a number of significant digits; 0 keeps them all.",
    example: ['#{toBigDecimal("10.255", 4)}', "10.26"],
    forms: {
      "value: Object, digits?: int": (value, digits = 0) => {
        const number = toNumber(value, "BigDecimal");
        return number === null ? null : decimalValue(number).round(MC(checkDigits(digits), RoundingMode.HALF_UP));
      },
    },
  }),
  convert("toString", {
    description: "A value as Java prints it (`1.0`, `1.0E7`), or a number in a pattern of Java's `DecimalFormat`.",
    example: ['#{toString(1234.5, "#,##0.00")}', "1,234.50"],
    forms: {
      "value: Object": (value) => (value === null ? null : javaText(value)),
      "value: Object, pattern: String, decimalSeparator?: char, groupSeparator?: char": (
        value,
        pattern,
        point,
        group,
      ) => {
        if (value !== null && !isNumber(value))
          throw new ValueError(`A pattern needs a number, not ${quoteValue(value)}.`);
        return value === null ? null : formatNumber(value, pattern, point, group);
      },
    },
  }),
  convert("toChar", {
    description: "The Character of a text of one, or of a code. With `isDigit`, the number 7 gives `7`.",
    example: ["#{toChar(65)}", "A"],
    forms: { "value: Object, isDigit?: boolean": (value, isDigit) => toChar(value, isDigit) },
  }),
  convert("toCodePoint", {
    description: "The code of a character.",
    example: ['#{toCodePoint("A")}', "65"],
    forms: { "value: Object": (value) => toChar(value)?.value.charCodeAt(0) ?? null },
  }),
  convert("toList", {
    description: "A list of the values.",
    example: ['#{toList(1, "a")}', "[1, a]"],
    forms: { "values: Object...": (values) => values },
  }),
  convert("toMap", {
    description: "A map of keys and values, given in turn.",
    example: ['#{toMap("Side", 1, "Qty", 40)}', "{Side=1, Qty=40}"],
    forms: { "keysAndValues: Object...": toMap },
  }),
  convert("toRegex", {
    description: "A regular expression that matches the value's text and nothing else.",
    example: ["#{toRegex(1.5)}", "\\Q1.5\\E"],
    forms: { "value: Object": (value) => quoteForRegex(javaText(value)) },
  }),
  convert("hexToDec", {
    description: "Hexadecimal text as a Long.",
    example: ['#{hexToDec("ff")}', "255"],
    forms: { "text: String": (text) => parseWhole(text, 16, 64) },
  }),
  convert("decToHex", {
    description: "A whole number as upper-case hexadecimal text.",
    example: ["#{decToHex(255)}", "FF"],
    forms: { "value: long": (value) => BigInt.asUintN(64, value).toString(16).toUpperCase() },
  }),
];
