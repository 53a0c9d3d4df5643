import type { StatisticsFilter, StatisticsScope } from "@tarpon/shared/contracts";
import { and, type SQL, sql } from "drizzle-orm";
import type { Sql } from "../db/database.ts";
import { isoTime, texts } from "../db/rows.ts";
import { hasWords } from "../db/search.ts";
import type { Tenant } from "../platform/platform.ts";

// In every query of this folder, `r` is a row of `run_results`.

/** Compiling a query over many rows takes longer than running it, and spilling its groups to disk longer still. */
export const reading = <T>(tenant: Tenant, work: (tx: Sql) => Promise<T>) =>
  tenant.transaction(async (tx) => {
    await tx.execute(sql`select set_config('jit', 'off', true), set_config('work_mem', '32MB', true)`);
    return work(tx);
  });

export const allOf = (...conditions: (SQL | false | undefined)[]) =>
  and(...conditions.map((condition) => condition || undefined)) ?? sql`true`;

const instant = (time: string) => sql`${new Date(time).toISOString()}::timestamptz`;

export const inPeriod = (time: SQL, { from, to }: Pick<StatisticsScope, "from" | "to">) =>
  allOf(from !== undefined && sql`${time} >= ${instant(from)}`, to !== undefined && sql`${time} < ${instant(to)}`);

export function matching(filter: Partial<StatisticsFilter>): SQL {
  const { matrix, search, matrixPattern, environment, tags = [], tagMatch } = filter;
  return allOf(
    inPeriod(sql`r.ran_at`, filter),
    matrix !== undefined && sql`r.matrix = ${matrix}`,
    hasWords(sql`r.matrix`, search),
    matrixPattern !== undefined && sql`r.matrix ilike ${matrixPattern} escape ''`,
    environment !== undefined && sql`r.environment = ${environment}`,
    tags.length > 0 && (tagMatch === "all" ? sql`r.tags @> ${texts(tags)}` : sql`r.tags && ${texts(tags)}`),
  );
}

export const IS_BROKEN = sql`r.outcome not in ('passed', 'failed')`;

/** The columns of a `RunBrief`. */
export const RUN_BRIEF = sql`r.run_id as id, r.number, r.matrix, r.environment, r.outcome,
  ${isoTime(sql`r.ran_at`)} as ran_at, r.seconds, r.passed, r.conditionally_passed, r.failed, r.not_run`;
