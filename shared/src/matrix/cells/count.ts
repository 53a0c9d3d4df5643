import {
  convertTo,
  FAILED,
  Filter,
  type Judgement,
  PASSED,
  toDecimal,
  toText,
  type Value,
} from "../../message/index.ts";
import type { Site } from "../context.ts";
import type { Cell } from "../program.ts";
import { computedCell } from "./computed.ts";
import { constant } from "./literals.ts";

const MARKER = String.raw`[$%]\{[^{}]+\}`;
const OPERAND = String.raw`(\d+|${MARKER}(?:[-+*/](?:\d+|${MARKER}))*)`;
const COMPARISON = new RegExp(`^(=|!=|>=?|<=?|)${OPERAND}$`);
const INTERVAL = new RegExp(String.raw`^([[(])${OPERAND}\.\.${OPERAND}([\])])$`);
const KNOWN_BUG = /^#\{\s*(?:\w+:)?(?:\w+\.)?Expected\w*\s*\(/i;

const TESTS = {
  "=": (order: number) => order === 0,
  "!=": (order: number) => order !== 0,
  ">": (order: number) => order > 0,
  ">=": (order: number) => order >= 0,
  "<": (order: number) => order < 0,
  "<=": (order: number) => order <= 0,
};
type Operator = keyof typeof TESTS;

/** Each bound as an operator and the text of its operand. Undefined when the cell has no such form. */
function boundsOf(text: string): [Operator, string][] | undefined {
  const bare = text.replace(/\s/g, "");
  const [, operator, operand] = COMPARISON.exec(bare) ?? [];
  if (operand) return [[(operator || "=") as Operator, operand]];
  const [, open, low, high, close] = INTERVAL.exec(bare) ?? [];
  if (!low || !high) return undefined;
  return [
    [open === "[" ? ">=" : ">", low],
    [close === "]" ? "<=" : "<", high],
  ];
}

export const isCount = (text: string) => KNOWN_BUG.test(text) || boundsOf(text) !== undefined;

class CountFilter extends Filter {
  constructor(private readonly bounds: [Operator, Value][]) {
    super();
  }

  judge(actual: Value | undefined): Judgement {
    const count = toDecimal(actual ?? null);
    const holds = ([operator, value]: [Operator, Value]) => {
      const bound = toDecimal(value);
      return count && bound && TESTS[operator](count.compareTo(bound));
    };
    return this.bounds.every(holds) ? PASSED : FAILED;
  }

  describe(): string {
    return this.bounds
      .map(([operator, value]) => (operator === "=" ? toText(value) : `${operator} ${toText(value)}`))
      .join(" and ");
  }
}

export function countCell(site: Site, text: string): Cell<Filter> | undefined {
  if (KNOWN_BUG.test(text)) {
    const cell = computedCell(site, text);
    return (variables) => {
      const value = cell(variables);
      if (value instanceof Filter) return value;
      throw new Error(`${toText(value)} is not a known-bug expectation.`);
    };
  }
  const bounds = boundsOf(text)?.map(([operator, operand]) => ({
    operator,
    cell: /^\d/.test(operand) ? constant(operand) : computedCell(site, operand),
  }));
  if (!bounds) return undefined;
  return (variables) =>
    new CountFilter(bounds.map(({ operator, cell }) => [operator, convertTo(cell(variables), "BigDecimal")]));
}
