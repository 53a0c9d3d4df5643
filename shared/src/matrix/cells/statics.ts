import { hasMarker } from "../../expression/index.ts";
import { type ScalarType, TypedNumber, type Value } from "../../message/index.ts";
import type { Site } from "../context.ts";
import type { Cell } from "../program.ts";
import { computedCell, isJava, javaCell } from "./computed.ts";
import { constant, typedLiteral } from "./literals.ts";

type StaticType = ScalarType | "Object";

export const STATIC_TYPES = new Map<string, StaticType>([
  ...(
    ["String", "BigDecimal", "Object", "LocalDate", "LocalTime", "LocalDateTime", "Integer", "Character"] as const
  ).map((type): [string, StaticType] => [type, type]),
  ...(["Boolean", "Byte", "Short", "Long", "Float", "Double"] as const).flatMap((type): [string, StaticType][] => [
    [type, type],
    [type.toLowerCase(), type],
  ]),
  ["int", "Integer"],
  ["char", "Character"],
  ["Date", "LocalDateTime"],
]);

export const findStaticType = (text: string) => STATIC_TYPES.get(text.replace(/^java\.(?:lang|math|time|util)\./, ""));

const SUFFIXES: Partial<Record<StaticType, RegExp>> = {
  Double: /(?<=[\d.])D$/i,
  Float: /(?<=[\d.])F$/i,
  BigDecimal: /(?<=[\d.])B$/i,
};
const NOT_FINITE = new Map([
  ["NaN", Number.NaN],
  ["POSITIVE_INFINITY", Number.POSITIVE_INFINITY],
  ["NEGATIVE_INFINITY", Number.NEGATIVE_INFINITY],
]);

function specialValue(text: string, type: StaticType): Value | undefined {
  if (type === "Boolean")
    return /^(?:y|yes|t|true|1)$/i.test(text) ? true : /^(?:n|no|f|false|0)$/i.test(text) ? false : undefined;
  const number = NOT_FINITE.get(text);
  return number !== undefined && (type === "Double" || type === "Float") ? new TypedNumber(type, number) : undefined;
}

/** A computed value keeps its own type, as in Sailfish; a literal takes the declared one. */
export function staticCell(site: Site, text: string, type: StaticType): Cell {
  if (isJava(text)) return javaCell(site, text);
  if (hasMarker(text)) return computedCell(site, text);
  if (type === "Object") return site.invalid("A static of type Object takes an expression, not a literal.");
  const special = specialValue(text, type);
  if (special !== undefined) return constant(special);
  const suffix = SUFFIXES[type];
  return typedLiteral(site, suffix ? text.replace(suffix, "") : text, type, "send");
}
