import { libraryJUnit, summaryCsv } from "@tarpon/shared/library";
import type { CaseResult } from "@tarpon/shared/report";
import { eq } from "drizzle-orm";
import type { Sql } from "../db/database.ts";
import { runCases, runs } from "../db/schema/index.ts";
import { ApiError } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import { type BigButtonRow, findBigButtonRow } from "./big-buttons.ts";
import { asResult, listsWithScripts } from "./results.ts";
import { executorsOf } from "./turn.ts";

/** With more, the JUnit file has one test for each script. */
export const MAX_JUNIT_CASES = 100_000;

export async function findFinished(tx: Sql, id: string): Promise<BigButtonRow> {
  const row = await findBigButtonRow(tx, id);
  if (row.finishedAt) return row;
  throw new ApiError("conflict", `Big Button ${row.number} has not finished, so it has no reports yet.`);
}

export const summaryCsvOf = (tenant: Tenant, id: string): Promise<string> =>
  tenant.transaction(async (tx) => {
    await findFinished(tx, id);
    const executors = (await executorsOf(tx, id)).map(({ name }) => name);
    return summaryCsv((await listsWithScripts(tx, id)).map(asResult), executors);
  });

async function casesByRun(tx: Sql, bigButtonId: string): Promise<Map<string | null, CaseResult[]>> {
  const rows = await tx
    .select({ runId: runCases.runId, summary: runCases.summary })
    .from(runCases)
    .innerJoin(runs, eq(runs.id, runCases.runId))
    .where(eq(runs.bigButtonId, bigButtonId))
    .orderBy(runCases.runId, runCases.order);
  const byRun = new Map<string | null, CaseResult[]>(rows.map(({ runId }) => [runId, []]));
  for (const { runId, summary } of rows) byRun.get(runId)?.push(summary);
  return byRun;
}

export const junitOf = (tenant: Tenant, id: string): Promise<string> =>
  tenant.transaction(async (tx) => {
    const { libraryName, passed, conditionallyPassed, failed } = await findFinished(tx, id);
    const cases = passed + conditionallyPassed + failed <= MAX_JUNIT_CASES ? await casesByRun(tx, id) : undefined;
    const lists = (await listsWithScripts(tx, id)).map((list) => ({
      ...asResult(list),
      scripts: list.scripts.map((script) => ({ ...script, cases: cases?.get(script.runId) })),
    }));
    return libraryJUnit(libraryName, lists);
  });
