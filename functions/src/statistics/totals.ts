import type { Totals } from "@tarpon/shared/contracts";
import { sql } from "drizzle-orm";
import { IS_BROKEN } from "./filter.ts";

/** The columns of `Totals`, for a group of runs. */
export const TOTALS = sql`coalesce(sum(r.passed), 0)::float8 as passed,
  coalesce(sum(r.conditionally_passed), 0)::float8 as conditionally_passed,
  coalesce(sum(r.failed), 0)::float8 as failed,
  coalesce(sum(r.not_run), 0)::float8 as not_run,
  count(*)::int as runs,
  count(*) filter (where r.outcome = 'passed')::int as passed_runs,
  count(*) filter (where r.outcome = 'failed')::int as failed_runs,
  count(*) filter (where ${IS_BROKEN})::int as broken_runs,
  coalesce(sum(r.seconds), 0) as seconds`;

export const NO_TOTALS: Readonly<Totals> = {
  passed: 0,
  conditionallyPassed: 0,
  failed: 0,
  notRun: 0,
  runs: 0,
  passedRuns: 0,
  failedRuns: 0,
  brokenRuns: 0,
  seconds: 0,
};

const FIGURES = Object.keys(NO_TOTALS) as (keyof Totals)[];

export function sumOf(parts: Iterable<Totals>): Totals {
  const sum = { ...NO_TOTALS };
  for (const part of parts) for (const figure of FIGURES) sum[figure] += part[figure];
  return sum;
}
