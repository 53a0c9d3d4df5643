import { type BigDecimal, Char, EXACTLY, typeNameOf, type Value, ValueError } from "../../message/index.ts";
import { order } from "../comparisons.ts";
import { roundHalfEven } from "../decimal-format.ts";
import { checkDigits } from "../limits.ts";
import {
  absolute,
  decimalValue,
  double,
  doubleValue,
  narrowestWhole,
  nextDouble,
  ROUNDING_MODES,
  roundingModeOf,
} from "../numbers.ts";
import { functionGroup } from "./declaration.ts";

const math = functionGroup("Mathematics");

const round = (value: BigDecimal, places: number, mode: string) =>
  value.setScale(checkDigits(places), roundingModeOf(mode));

function roundZero(value: BigDecimal, power: number, direction: number): Value {
  if (power < 0) throw new ValueError("The power cannot be negative.");
  const [whole, step] = [value.toBigInt(), 10n ** BigInt(checkDigits(power))];
  const rest = whole % step;
  const goesUp = direction === 1 || (direction !== 0 && rest * 2n >= step);
  return double(Number(whole - rest + (goesUp ? step : 0n)));
}

function extremes(name: "min" | "max") {
  const [word, sign] = name === "min" ? ["least", -1] : ["greatest", 1];
  const result = (ifLeast: string, ifGreatest: string) => (sign < 0 ? ifLeast : ifGreatest);
  const pick = (values: Value[]) => {
    if (!values.length || values.includes(null)) throw new ValueError("It needs values, and none may be null.");
    return values.reduce((best, value) => (order(value, best, EXACTLY, name) * sign > 0 ? value : best));
  };
  const about = (type: string) => `The ${word} of the values, as ${type}.`;
  return [
    math(name, {
      description: `The ${word} of values that are all of one type.`,
      example: [`#{${name}(3, 1, 2)}`, result("1", "3")],
      forms: {
        "values: Object...": (values) => {
          const types = [...new Set(values.map(typeNameOf))];
          if (types.length > 1) throw new ValueError(`The values are of several types: ${types.join(", ")}.`);
          return pick(values);
        },
      },
    }),
    math(`${name}Int`, {
      description: about("an Integer"),
      example: [`#{${name}Int(3, 1)}`, result("1", "3")],
      forms: { "values: int...": pick },
    }),
    math(`${name}Long`, {
      description: about("a Long"),
      example: [`#{${name}Long(3000000000, 1)}`, result("1", "3000000000")],
      forms: { "values: long...": pick },
    }),
    math(`${name}Double`, {
      description: about("a Double"),
      example: [`#{${name}Double(2.5, 1)}`, result("1", "2.5")],
      forms: { "values: double...": (values) => pick(values.map(double)) },
    }),
    math(`${name}BigDecimal`, {
      description: about("a BigDecimal"),
      example: [`#{${name}BigDecimal(10.50B, 3)}`, result("3", "10.50")],
      forms: { "values: BigDecimal...": pick },
    }),
    math(`${name}Char`, {
      description: about("a Character"),
      example: [`#{${name}Char('b', 'a')}`, result("a", "b")],
      forms: { "values: char...": (values) => pick(values.map(Char.of)) },
    }),
  ];
}

const rangeTest = (name: string, edges: string, result: string, holds: (excess: number) => boolean) =>
  math(name, {
    description: `Whether the value is within \`delta\` of \`base\`, the edges ${edges}.`,
    example: [`#{${name}(10.3, 10.2, 0.1)}`, result],
    forms: {
      "value: BigDecimal, base: BigDecimal, delta: BigDecimal": (value, base, delta) =>
        holds(value.subtract(base).abs().compareTo(delta)),
    },
  });

export const MATH_FUNCTIONS = [
  math("abs", {
    description: "The number without its sign, in its own type.",
    example: ["#{abs(-4)}", "4"],
    forms: { "value: Number": absolute },
  }),
  math("ceil", {
    description: "The nearest whole number at or above the value, as a Double.",
    example: ["#{ceil(1.2)}", "2"],
    forms: {
      "value: double": (value) => double(Math.ceil(value)),
      "value: BigDecimal": (value) => double(doubleValue(round(value, 0, "CEILING"))),
    },
  }),
  math("floor", {
    description: "The nearest whole number at or below the value, as a Double.",
    example: ["#{floor(-1.2)}", "-2"],
    forms: {
      "value: double": (value) => double(Math.floor(value)),
      "value: BigDecimal": (value) => double(doubleValue(round(value, 0, "FLOOR"))),
    },
  }),
  math("nextUp", {
    description: "The next Double above the value.",
    example: ["#{nextUp(1.0)}", "1.0000000000000002"],
    forms: { "value: double": (value) => double(nextDouble(value)) },
  }),
  ...extremes("min"),
  ...extremes("max"),
  math("round", {
    description:
      "Rounds to a number of places: a Double half to even, and a BigDecimal half up, unless a mode is given. " +
      `The modes are ${ROUNDING_MODES.join(", ")}.`,
    example: ["#{round(10.125, 2)}", "10.12"],
    forms: {
      "value: double, places: int": (value, places) => double(roundHalfEven(value, checkDigits(places))),
      "value: double, places: int, mode: String": (value, places, mode) =>
        double(doubleValue(round(decimalValue(double(value)), places, mode))),
      "value: BigDecimal, places: int, mode?: String": (value, places, mode = "HALF_UP") => round(value, places, mode),
    },
  }),
  math("roundUp", {
    description: "The nearest whole number away from zero.",
    example: ["#{roundUp(-1.2)}", "-2"],
    forms: { "value: BigDecimal": (value) => narrowestWhole(round(value, 0, "UP").toBigInt()) },
  }),
  math("roundZero", {
    description:
      "The whole part, as a Double that is a multiple of 10 to the `power`. Direction 0 goes toward zero, 1 gives that plus one " +
      "step, and any other the nearest, with negative values going toward zero.",
    example: ["#{roundZero(1250.7, 2, 0)}", "1200"],
    forms: { "value: BigDecimal, power: int, direction: int": roundZero },
  }),
  rangeTest("inRangeBased", "included", "true", (excess) => excess <= 0),
  rangeTest("inRangeBasedStrict", "left out", "false", (excess) => excess < 0),
];
