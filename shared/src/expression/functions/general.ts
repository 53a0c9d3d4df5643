import { type Value, ValueError } from "../../message/index.ts";
import { javaText } from "../java-text.ts";
import { checkLength, joinTexts } from "../limits.ts";
import { randomBelow, randomText } from "../random.ts";
import { spend } from "../work.ts";
import { functionGroup } from "./declaration.ts";

const text = functionGroup("Text");
const random = functionGroup("Random values");

function oneOf(choices: Value[]): Value {
  if (!choices.length) throw new ValueError("It needs values to choose from.");
  return choices[randomBelow(choices.length)] ?? null;
}

function fillSlots(template: string, values: Value[]): string {
  spend(template.length * 4);
  let next = 0;
  const filled = template.split(/(\\?\{\})/).map((piece) => {
    if (piece === "\\{}") return "{}";
    return piece === "{}" && next < values.length ? javaText(values[next++] ?? null) : piece;
  });
  return joinTexts(filled);
}

export const GENERAL_FUNCTIONS = [
  text("concat", {
    description: "The values, joined as text.",
    example: ['#{concat("ORD-", 7)}', "ORD-7"],
    forms: { "values: Object...": (values) => joinTexts(values.map(javaText)) },
  }),
  text("format", {
    description: "Fills each `{}` with the next value.",
    example: ['#{format("{} at {}", 100, 10.25)}', "100 at 10.25"],
    forms: { "template: String, values: Object...": fillSlots },
  }),
  random("GenerateID", {
    description: "A random UUID.",
    example: ["#{GenerateID()}", "3b241101-e2bb-4255-8caf-4136c566a962", /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/],
    forms: { "": () => crypto.randomUUID() },
  }),
  random("GetRandomInt", {
    description: "One of the arguments. They are not the ends of a range.",
    example: ["#{GetRandomInt(10, 20)}", "20", /^[12]0$/],
    forms: { "choices: int...": oneOf },
  }),
  random("GetRandomLong", {
    description: "One of the arguments, as a Long.",
    example: ["#{GetRandomLong(10, 20)}", "10", /^[12]0$/],
    forms: { "choices: long...": oneOf },
  }),
  random("GetRandomString", {
    description: "One of the arguments or, given a length, that many printable ASCII characters.",
    example: ['#{GetRandomString("VOD", "BP")}', "VOD", /^(VOD|BP)$/],
    forms: {
      "choices: String...": oneOf,
      "length: int": (length) => {
        if (length < 0) throw new ValueError("The length cannot be negative.");
        checkLength(length);
        return randomText(length, 33, 94);
      },
    },
  }),
];
