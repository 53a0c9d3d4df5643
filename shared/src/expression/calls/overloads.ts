import { typeNameOf, type Value, ValueError } from "../../message/index.ts";
import { messageOf } from "../../problems/index.ts";
import { checkSize } from "../limits.ts";
import type { Scope } from "../model.ts";
import { spendOn } from "../work.ts";
import {
  NO_FIT,
  PARAMETER_TYPES,
  type ParameterType,
  type ParameterTypes,
  THROUGH_TEXT,
  type TypeName,
} from "./parameters.ts";

// A signature is written once, as text such as "value: double, mode?: String, more: Object...". The reference prints
// it, calls are resolved by it, and the compiler types the body from it.

type TypeOf<Text> = Text extends `${infer Name extends TypeName}...`
  ? ParameterTypes[Name][]
  : Text extends TypeName
    ? ParameterTypes[Text]
    : never;
type ArgumentOf<Text> = Text extends `${string}?: ${infer Type}`
  ? TypeOf<Type> | undefined
  : TypeOf<Text extends `${string}: ${infer Type}` ? Type : Text>;
type ArgumentList<Text> = Text extends ""
  ? []
  : Text extends `${infer First}, ${infer Rest}`
    ? [ArgumentOf<First>, ...ArgumentList<Rest>]
    : [ArgumentOf<Text>];

/** The arguments that a body gets for a parameter list, and after them the scope. */
export type Arguments<Text> = [...ArgumentList<Text>, scope: Scope];
export type Body = (...args: never[]) => Value;

export interface Overload {
  /** As users see it, such as `round(value: double, places: int)`. */
  signature: string;
  fixed: ParameterType[];
  required: number;
  rest: ParameterType | undefined;
  body: Body;
}

export function overload(signature: string, parameterList: string, body: Body): Overload {
  const parameters = parameterList ? parameterList.split(", ") : [];
  const types = parameters.map((text) => PARAMETER_TYPES[text.replace(/^.*: |\.\.\.$/g, "") as TypeName]);
  const rest = parameterList.endsWith("...") ? types.pop() : undefined;
  const required = types.length - parameters.filter((text) => text.includes("?")).length;
  return { signature, fixed: types, required, rest, body };
}

export const takesCount = ({ fixed, required, rest }: Overload, count: number) =>
  count >= required && (count <= fixed.length || rest !== undefined);

function costOf({ fixed, rest }: Overload, args: Value[]): number {
  let cost = rest ? 0.5 : 0;
  for (let index = 0; index < args.length && cost < NO_FIT; index++) {
    cost += (fixed[index] ?? rest)?.cost(args[index] as Value) ?? NO_FIT;
  }
  return cost;
}

/** `candidates` take this number of arguments. `throughText` lets text stand for a number, and the reverse. */
export function bestOverload(candidates: Overload[], args: Value[], throughText: boolean): Overload | undefined {
  let best: Overload | undefined;
  let lowest = NO_FIT;
  for (const candidate of candidates) {
    const cost = costOf(candidate, args);
    if (cost >= lowest || (cost >= THROUGH_TEXT && !throughText && needsText(candidate, args))) continue;
    best = candidate;
    lowest = cost;
  }
  return best;
}

const needsText = ({ fixed, rest }: Overload, args: Value[]) =>
  args.some((value, index) => ((fixed[index] ?? rest)?.cost(value) ?? NO_FIT) >= THROUGH_TEXT);

export function invoke(name: string, { fixed, rest, body }: Overload, args: Value[], scope: Scope): Value {
  try {
    args.forEach(spendOn);
    const converted = fixed.map((type, index) =>
      index < args.length ? type.convert(args[index] as Value) : undefined,
    );
    if (rest) converted.push(args.slice(fixed.length).map(rest.convert));
    converted.push(scope);
    return checkSize(body(...(converted as never[])));
  } catch (error) {
    throw new ValueError(`${name}: ${messageOf(error).replace(/\.?$/, ".")}`, { cause: error });
  }
}

export const listSignatures = (overloads: readonly Overload[]) =>
  [...new Set(overloads.map(({ signature }) => signature))].join(" or ");

export const noOverload = (name: string, overloads: readonly Overload[], args: Value[]) =>
  new ValueError(`${name} cannot take (${args.map(typeNameOf).join(", ")}). Use ${listSignatures(overloads)}.`);
