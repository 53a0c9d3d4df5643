import { convertTo, EXACTLY, parseScalar, TypedNumber, type Value } from "../../message/index.ts";
import { nonZero, numberOf } from "../arithmetic.ts";
import { order } from "../comparisons.ts";
import { javaText } from "../java-text.ts";
import {
  absolute,
  double,
  doublePower,
  doubleValue,
  float,
  INT_MAX,
  INT_MIN,
  type JavaNumber,
  LONG_MAX,
  LONG_MIN,
  long,
  longValue,
  type NumberType,
  narrowTo,
  nextDouble,
  parseWhole,
  RANK,
  rankOf,
} from "../numbers.ts";
import { constants, method, methods, staticMethod, statics } from "./declaration.ts";

const compare = (value: JavaNumber, other: JavaNumber) => {
  const sign = Math.sign(order(value, other, EXACTLY, "compareTo"));
  const undefinedAsOne = (side: JavaNumber) => Number(Number.isNaN(doubleValue(side)));
  return Number.isNaN(sign) ? undefinedAsOne(value) - undefinedAsOne(other) : sign | 0;
};

/** `Integer.valueOf(1.5)` does not compile in Java, so it must not quietly give 1. */
function boxed(value: Value, type: NumberType): Value {
  const isFloatingType = RANK[type] > RANK.Long;
  if (isFloatingType && rankOf(value) >= 0) return narrowTo(value as JavaNumber, type);
  if (typeof value !== "string") return convertTo(value, type);
  return parseScalar(isFloatingType ? value.trim().replace(/(?<=[\d.])[dDfF]$/, "") : value, type);
}

const boxMembers = (type: NumberType, primitive: string, [MIN_VALUE, MAX_VALUE]: [JavaNumber, JavaNumber]) => [
  ...constants(type, { MIN_VALUE: narrowTo(MIN_VALUE, type), MAX_VALUE: narrowTo(MAX_VALUE, type) }),
  ...["new", "valueOf", `parse${primitive}`].map((name) =>
    staticMethod(type, name, "value: Object", (value) => boxed(value, type)),
  ),
  staticMethod(type, "toString", "value: Number", (value) => javaText(boxed(value, type))),
  staticMethod(type, "compare", "value: Number, other: Number", compare),
  method("Number", `${primitive.toLowerCase()}Value`, "", (value) => narrowTo(value, type)),
];

const radixMembers = (type: "Integer" | "Long", primitive: string, bits: number) => [
  ...["valueOf", `parse${primitive}`].map((name) =>
    staticMethod(type, name, "text: String, radix: int", (text, radix) =>
      narrowTo(parseWhole(text, radix, bits), type),
    ),
  ),
  staticMethod(type, "toString", "value: long, radix: int", (value, radix) => value.toString(radix)),
  ...Object.entries({ Hex: 16, Octal: 8, Binary: 2 }).map(([name, radix]) =>
    staticMethod(type, `to${name}String`, "value: long", (value) =>
      BigInt.asUintN(bits, longValue(convertTo(value, type) as JavaNumber)).toString(radix),
    ),
  ),
];

const floatingMembers = (type: "Float" | "Double") => [
  ...constants(type, {
    NaN: new TypedNumber(type, Number.NaN),
    POSITIVE_INFINITY: new TypedNumber(type, Number.POSITIVE_INFINITY),
    NEGATIVE_INFINITY: new TypedNumber(type, Number.NEGATIVE_INFINITY),
  }),
  ...statics(type, {
    "isNaN(value: double)": Number.isNaN,
    "isFinite(value: double)": Number.isFinite,
    "isInfinite(value: double)": (value) => Math.abs(value) === Number.POSITIVE_INFINITY,
  }),
];

const floorMod = (value: bigint, divisor: bigint) => ((value % nonZero(divisor)) + divisor) % divisor;
const floorDiv = (value: bigint, divisor: bigint) => long((value - floorMod(value, divisor)) / divisor);

function rint(value: number): number {
  const nearest = Math.round(value);
  return nearest - value === 0.5 && nearest % 2 ? nearest - 1 : nearest;
}

const extreme = (owner: string, name: "min" | "max") => [
  staticMethod(owner, name, "a: int, b: int", (a, b) => Math[name](a, b)),
  staticMethod(owner, name, "a: long, b: long", (a, b) => (a < b === (name === "min") ? a : b)),
  staticMethod(owner, name, "a: double, b: double", (a, b) => double(Math[name](a, b))),
  staticMethod(owner, name, "a: BigDecimal, b: BigDecimal", (a, b) => a[name](b)),
];

const { floor, ceil, sqrt, cbrt, exp, log, log10, sin, cos, tan, sign: signum } = Math;
const ON_DOUBLES = { floor, ceil, rint, sqrt, cbrt, exp, log, log10, sin, cos, tan, signum, nextUp: nextDouble };

export const NUMBER_MEMBERS = [
  ...boxMembers("Byte", "Byte", [-128, 127]),
  ...boxMembers("Short", "Short", [-32768, 32767]),
  ...boxMembers("Integer", "Int", [INT_MIN, INT_MAX]),
  ...radixMembers("Integer", "Int", 32),
  ...boxMembers("Long", "Long", [LONG_MIN, LONG_MAX]),
  ...radixMembers("Long", "Long", 64),
  ...boxMembers("Float", "Float", [float(1.4e-45), float(3.4028235e38)]),
  ...floatingMembers("Float"),
  ...boxMembers("Double", "Double", [double(Number.MIN_VALUE), double(Number.MAX_VALUE)]),
  ...floatingMembers("Double"),
  ...methods("Number", {
    "compareTo(other: Number)": compare,
    "isNaN()": (value) => Number.isNaN(doubleValue(value)),
  }),
  ...constants("Math", { PI: double(Math.PI), E: double(Math.E) }),
  ...extreme("Math", "min"),
  ...extreme("Math", "max"),
  ...Object.entries(ON_DOUBLES).map(([name, apply]) =>
    staticMethod("Math", name, "value: double", (value) => double(apply(value))),
  ),
  ...statics("Math", {
    "random()": () => double(Math.random()),
    "abs(value: Number)": absolute,
    "abs(numeric: String)": (text) => absolute(numberOf(text, "abs")),
    "pow(base: double, exponent: double)": (base, exponent) => double(doublePower(base, exponent)),
    "round(value: double)": (value) => longValue(double(Math.round(value))),
    "floorDiv(value: int, divisor: int)": (value, divisor) => Number(floorDiv(BigInt(value), BigInt(divisor))) | 0,
    "floorDiv(value: long, divisor: long)": floorDiv,
    "floorMod(value: int, divisor: int)": (value, divisor) => Number(floorMod(BigInt(value), BigInt(divisor))),
    "floorMod(value: long, divisor: long)": floorMod,
    "toIntExact(value: long)": (value) => convertTo(value, "Integer"),
  }),
];
