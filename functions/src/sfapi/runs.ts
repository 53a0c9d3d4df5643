import type { CaseSummary } from "@tarpon/shared/report";
import { and, desc, eq, gt, inArray, ne } from "drizzle-orm";
import { runCases, runs } from "../db/schema/index.ts";
import type { Tenant } from "../platform/platform.ts";
import { isListed, type RunRow } from "../runs/runs.ts";
import { integerOf } from "./call.ts";

// A run's id in Sailfish's API is its number.

const RUNS_PER_QUERY = 50;

export async function runNumbered(tenant: Tenant, text: string): Promise<RunRow | undefined> {
  const number = integerOf(text);
  if (number === undefined) return undefined;
  const isIt = and(eq(runs.number, number), isListed);
  return (await tenant.transaction((tx) => tx.select().from(runs).where(isIt)))[0];
}

/** Newest first: stopped in this order, none starts because an earlier one has ended. */
export const unfinishedRuns = (tenant: Tenant) =>
  tenant.transaction((tx) =>
    tx
      .select({ id: runs.id, number: runs.number })
      .from(runs)
      .where(ne(runs.state, "FINISHED"))
      .orderBy(desc(runs.number)),
  );

/** Every run, oldest first, with the cases of those that have finished. */
export async function* runsWithCases(tenant: Tenant): AsyncGenerator<[RunRow, CaseSummary[]]> {
  for (let after: number | undefined = 0; after !== undefined; ) {
    const isNext = and(isListed, gt(runs.number, after));
    const rows = await tenant.transaction((tx) =>
      tx.select().from(runs).where(isNext).orderBy(runs.number).limit(RUNS_PER_QUERY),
    );
    const cases = new Map(rows.filter(({ state }) => state === "FINISHED").map(({ id }) => [id, [] as CaseSummary[]]));
    const found = await tenant.transaction((tx) =>
      tx
        .select({ runId: runCases.runId, summary: runCases.summary })
        .from(runCases)
        .where(inArray(runCases.runId, [...cases.keys()]))
        .orderBy(runCases.order),
    );
    for (const { runId, summary } of found) cases.get(runId)?.push(summary);
    for (const run of rows) yield [run, cases.get(run.id) ?? []];
    after = rows[RUNS_PER_QUERY - 1]?.number;
  }
}
