import { DeferredFilter } from "../../compare/index.ts";
import { type Expression, ExpressionError, hasMarker, type Reference } from "../../expression/index.ts";
import { FAILED, Filter, type Judgement, PASSED, quoteValue, type Tolerance, type Value } from "../../message/index.ts";
import { messageOf } from "../../problems/index.ts";
import type { Site } from "../context.ts";
import type { Cell } from "../program.ts";
import type { Variables } from "../variables.ts";
import type { Dialect } from "./expression-cache.ts";
import { checkReference } from "./references.ts";

const PLAIN: Dialect = {};
const JAVA: Dialect = { java: true };

const PLAIN_REFERENCE = /^[$%]\{\w+(?:\.\w+)?\}$/;

/** Most computed cells are only `${row.Field}`, each with a name of its own: too many to parse and cache. */
function plainReference(text: string): Reference | undefined {
  if (!PLAIN_REFERENCE.test(text)) return undefined;
  const dot = text.indexOf(".");
  const path = dot < 0 ? [] : [text.slice(dot + 1, -1)];
  return { sigil: text[0] === "$" ? "$" : "%", name: text.slice(2, dot), path, text };
}

/** The expression, or else a cell that fails with what is wrong with it. */
export function parseCell(site: Site, text: string, dialect = PLAIN): Expression | (() => never) {
  const parsed = site.context.expressions.parse(text, dialect);
  if (parsed instanceof ExpressionError) {
    const isFatal = parsed.unsupported || parsed.malformedMarker || dialect.java;
    if (isFatal) return site.invalid(parsed.message);
    const isTemplate = /^[\w-]+[$%#]\{|\}[\w-]+$/.test(text) && !/["'+*/ ]/.test(text);
    return site.doomed(
      parsed.message + (isTemplate ? ' The whole cell is one expression: join text as in "ID-" + ${o.Id}.' : ""),
    );
  }
  for (const warning of parsed.warnings) site.warning(warning);
  for (const reference of parsed.references) checkReference(site, reference);
  return parsed;
}

const referenceCell =
  (reference: Reference): Cell =>
  (variables) =>
    variables.resolve(reference);

export function computedCell(site: Site, text: string, dialect = PLAIN): Cell {
  const reference = plainReference(text);
  if (reference) {
    checkReference(site, reference);
    return referenceCell(reference);
  }
  const expression = parseCell(site, text, dialect);
  return typeof expression === "function" ? expression : (variables) => expression.evaluate(variables);
}

export const isJava = (text: string) => text[4] === ":" && text.slice(0, 4).toLowerCase() === "java";

export function javaCell(site: Site, text: string): Cell {
  const source = text.slice("java:".length).trim();
  return computedCell(site, source, hasMarker(source) ? PLAIN : JAVA);
}

/** A cell with the token `x`. Its references are read once, when its row runs. */
class Condition extends DeferredFilter {
  private readonly values = new Map<string, Value>();

  constructor(
    private readonly expression: Expression,
    private readonly variables: Variables,
  ) {
    super();
    for (const reference of expression.references) this.values.set(reference.text, variables.resolve(reference));
  }

  resolve(actual: Value | undefined, tolerance: Tolerance): Filter | Judgement {
    const { state, host } = this.variables;
    const resolve = (reference: Reference) => this.values.get(reference.text) ?? null;
    try {
      const result = this.expression.evaluate({ resolve, actual: actual ?? null, tolerance, state, host });
      if (result instanceof Filter) return result;
      if (typeof result === "boolean") return result ? PASSED : FAILED;
      return { status: "FAILED", hint: `The condition gave ${quoteValue(result)}, not true or false`, undecided: true };
    } catch (error) {
      // An absent field is a plain mismatch for a condition that needs a value.
      return { status: "FAILED", hint: messageOf(error), undecided: actual !== undefined && actual !== null };
    }
  }

  describe(): string {
    let { text } = this.expression;
    for (const [marker, value] of this.values) text = text.replaceAll(marker, () => quoteValue(value));
    return text;
  }
}

export function conditionCell(site: Site, text: string, dialect = PLAIN): Cell {
  const expression = parseCell(site, text, dialect);
  return typeof expression === "function" ? expression : (variables) => new Condition(expression, variables);
}
