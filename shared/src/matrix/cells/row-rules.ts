import type { FailUnexpected, RowRules } from "../../compare/index.ts";
import { type BigDecimal, toDecimal } from "../../message/index.ts";
import { commaList } from "../names.ts";
import type { Row } from "../rows.ts";

const NO_RULES: RowRules = {};

/** `Price=0.01;Qty=1`. Undefined when it is not of that form. */
export function parsePrecisions(text: string): Map<string, BigDecimal> | undefined {
  const byField = new Map<string, BigDecimal>();
  for (const item of text.split(";")) {
    if (!item.trim()) continue;
    const [name, number, ...more] = item.split("=").map((part) => part.trim());
    const amount = toDecimal(number ?? null);
    if (!name || !amount || amount.signum() < 0 || more.length) return undefined;
    byField.set(name, amount);
  }
  return byField;
}

export function rulesOf(row: Row): RowRules {
  const unexpected = row.get("#fail_unexpected").toUpperCase();
  const keys = row.get("#key_fields");
  const tolerances = row.get("#double_precision");
  const steps = row.get("#system_precision");
  if (!unexpected && !keys && !tolerances && !steps) return NO_RULES;
  const level: FailUnexpected = unexpected === "Y" || unexpected === "A" ? unexpected : "N";
  return {
    failUnexpected: unexpected ? level : undefined,
    keyFields: keys ? new Set(commaList(keys)) : undefined,
    tolerances: tolerances ? parsePrecisions(tolerances) : undefined,
    steps: steps ? new Map([...(parsePrecisions(steps) ?? [])].filter(([, step]) => step.signum() > 0)) : undefined,
  };
}
