import { type CoverageSelection, MAX_COVERED_RUNS, type RunCaveat } from "@tarpon/shared/contracts";
import { desc, eq, type SQL, sql } from "drizzle-orm";
import { findBigButtonRow } from "../big-button/big-buttons.ts";
import type { Sql } from "../db/database.ts";
import { runCoverage, runs } from "../db/schema/index.ts";
import type { Tenant } from "../platform/platform.ts";
import { findRunRow } from "../runs/runs.ts";
import { matching, reading } from "../statistics/filter.ts";

export interface SelectedRun {
  id: string;
  name: string;
  /** Of its tally. */
  size: number;
  /** Why it has no tally. */
  lacks: RunCaveat | null;
}

const LACKS = sql<RunCaveat | null>`case
  when ${runCoverage.runId} is not null then null
  when ${runs.state} <> 'FINISHED' then 'unfinished'
  when ${runs.startedAt} is null or ${runs.status} = 'INIT_FAILED' then 'neverRan'
  when ${runs.reportRemovedAt} is not null then 'removed'
  else 'pending' end`;

/** Newest first. */
export async function runsWhere(tx: Sql, which: SQL): Promise<SelectedRun[]> {
  const rows = await tx
    .select({ id: runs.id, number: runs.number, matrix: runs.matrixName, size: runCoverage.size, lacks: LACKS })
    .from(runs)
    .leftJoin(runCoverage, eq(runCoverage.runId, runs.id))
    .where(which)
    .orderBy(desc(runs.number))
    .limit(MAX_COVERED_RUNS);
  return rows.map(({ id, number, matrix, size, lacks }) => ({
    id,
    name: `#${number} ${matrix}`,
    size: size ?? 0,
    lacks,
  }));
}

/** Refuses a run or a Big Button that does not exist. */
export async function conditionOf(tx: Sql, selection: CoverageSelection): Promise<SQL> {
  if (selection.runId) return eq(runs.id, (await findRunRow(tx, selection.runId)).id);
  if (selection.bigButtonId) return eq(runs.bigButtonId, (await findBigButtonRow(tx, selection.bigButtonId)).id);
  return sql`${runs.id} in (select r.run_id from run_results r where ${matching(selection)})`;
}

/** `more` is how many older runs are past the limit. */
export const selectRuns = (tenant: Tenant, selection: CoverageSelection) =>
  reading(tenant, async (tx) => {
    const which = await conditionOf(tx, selection);
    const selected = await runsWhere(tx, which);
    const more = selected.length < MAX_COVERED_RUNS ? 0 : (await tx.$count(runs, which)) - selected.length;
    return { selected, more };
  });

export const pendingOf = (selected: SelectedRun[]) => selected.filter(({ lacks }) => lacks === "pending");
