import type { Failures } from "@tarpon/shared/contracts";
import {
  type CaseTally,
  describeFailures,
  type FailedCase,
  type ListedScript,
  MAX_PROBLEM_CASES,
  outlineFailures,
} from "@tarpon/shared/library";
import { formatProblem } from "@tarpon/shared/problems";
import { caseName } from "@tarpon/shared/report";
import { and, eq, isNull, sql } from "drizzle-orm";
import { findBigButtonRow } from "../big-button/big-buttons.ts";
import { listsWithScripts } from "../big-button/results.ts";
import type { Sql } from "../db/database.ts";
import { integers, texts } from "../db/rows.ts";
import { runCases } from "../db/schema/index.ts";
import type { Tenant } from "../platform/platform.ts";
import { findRunRow } from "../runs/runs.ts";
import { problemKeyOf } from "./problem-key.ts";

/** Failed cases that an older release stored without their problem must be read whole, so there is a limit to them. */
export const MAX_UNKEYED_CASES = 20_000;

const { runId, order, problem, status, summary } = runCases;

const hasFailedIn = (runIds: string[]) => and(sql`${runId} = any(${texts(runIds)}::uuid[])`, eq(status, "FAILED"));

interface Count {
  runId: string;
  key: string | null;
  count: number;
  orders: number[];
}

const countByProblem = (tx: Sql, runIds: string[]): Promise<Count[]> =>
  tx
    .select({
      runId,
      key: problem,
      count: sql<number>`count(*)::int`,
      orders: sql<number[]>`(array_agg(${order} order by ${order}))[1:${sql.raw(String(MAX_PROBLEM_CASES))}]`,
    })
    .from(runCases)
    .where(hasFailedIn(runIds))
    .groupBy(runId, problem)
    .orderBy(sql`min(${order})`);

async function countUnkeyed(tx: Sql, runIds: string[]): Promise<Count[]> {
  if (runIds.length === 0) return [];
  const rows = await tx
    .select({ runId, order, summary })
    .from(runCases)
    .where(and(hasFailedIn(runIds), isNull(problem)))
    .orderBy(runId, order)
    .limit(MAX_UNKEYED_CASES);
  return rows.map((row) => ({ runId: row.runId, key: problemKeyOf(row.summary), count: 1, orders: [row.order] }));
}

/** One for each problem of each script, in the order of the scripts. */
function talliesOf(scripts: ListedScript[], counts: Count[]): CaseTally<ListedScript>[] {
  const byRun = new Map(
    scripts.map((script) => [script.runId, { script, tallies: new Map<string, CaseTally<ListedScript>>() }]),
  );
  for (const { runId, key, count, orders } of counts) {
    const run = byRun.get(runId);
    if (!run || key === null) continue;
    const tally = run.tallies.get(key) ?? { key, script: run.script, count: 0, orders: [] };
    run.tallies.set(key, tally);
    tally.count += count;
    tally.orders.push(...orders);
  }
  return [...byRun.values()].flatMap(({ tallies }) => [...tallies.values()]);
}

async function readCases(tx: Sql, tallies: CaseTally<ListedScript>[]): Promise<Map<string, FailedCase>> {
  const wanted = tallies.flatMap(({ script, orders }) => orders.map((order) => ({ id: script.runId ?? null, order })));
  const pairs = sql`unnest(${texts(wanted.map(({ id }) => id))}::uuid[], ${integers(wanted.map(({ order }) => order))})`;
  const rows = await tx
    .select({ runId, order, summary })
    .from(runCases)
    .where(sql`(${runId}, ${order}) in (select * from ${pairs})`);
  return new Map(
    rows.map((row) => [`${row.runId} ${row.order}`, { name: caseName(row.summary), failure: row.summary.failure }]),
  );
}

const total = (counts: Count[]) => counts.reduce((sum, { count }) => sum + count, 0);

async function failuresOf(tx: Sql, scripts: ListedScript[]): Promise<Failures> {
  const counts = await countByProblem(
    tx,
    scripts.flatMap((script) => script.runId ?? []),
  );
  const unkeyed = counts.filter(({ key }) => key === null);
  const keyedNow = await countUnkeyed(
    tx,
    unkeyed.map((count) => count.runId),
  );
  const outline = outlineFailures(scripts, talliesOf(scripts, [...keyedNow, ...counts]));
  const cases = await readCases(
    tx,
    outline.drafts.flatMap(({ tallies }) => tallies),
  );
  return {
    ...describeFailures(outline, (script, order) => cases.get(`${script.runId} ${order}`)),
    failedCases: total(counts),
    ungroupedCases: Math.max(0, total(unkeyed) - keyedNow.length),
  };
}

export const failuresOfRun = (tenant: Tenant, id: string): Promise<Failures> =>
  tenant.transaction(async (tx) => {
    const { matrixName, status, passed, conditionallyPassed, failed, problems } = await findRunRow(tx, id);
    const error = problems.find(({ severity }) => severity === "error");
    const ending = { status, passed, conditionallyPassed, failed, cause: error && formatProblem(error) };
    return failuresOf(tx, [{ list: null, name: matrixName, runId: id, ...ending }]);
  });

/** While it runs, what has failed so far. */
export const failuresOfBigButton = (tenant: Tenant, id: string): Promise<Failures> =>
  tenant.transaction(async (tx) => {
    const { finishedAt } = await findBigButtonRow(tx, id);
    const lists = await listsWithScripts(tx, id);
    const scripts = lists.flatMap((list) => list.scripts.map((script) => ({ ...script, list: list.name })));
    return failuresOf(tx, finishedAt ? scripts : scripts.filter((script) => script.status !== null));
  });
