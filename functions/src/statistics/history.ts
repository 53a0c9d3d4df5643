import type {
  CaseRun,
  History,
  HistoryCasesQuery,
  HistoryOrder,
  HistoryRun,
  RunBrief,
  RunHistoryQuery,
  Totals,
} from "@tarpon/shared/contracts";
import { formatProblem } from "@tarpon/shared/problems";
import { plural, RUN_STATUS_SENTENCES } from "@tarpon/shared/report";
import { eq, inArray, type SQL, sql } from "drizzle-orm";
import { only, type Sql } from "../db/database.ts";
import { integers, rowsOf } from "../db/rows.ts";
import { runResults, runs } from "../db/schema/index.ts";
import { ApiError } from "../http/errors.ts";
import { findRunRow, type RunRow } from "../runs/runs.ts";
import { caseRunsAt, type Place } from "./case-runs.ts";
import { allOf, IS_BROKEN, matching, RUN_BRIEF } from "./filter.ts";
import { pageOf, type Ranking } from "./ranking.ts";
import { TOTALS } from "./totals.ts";

export type RunChoice = Partial<Omit<RunHistoryQuery, "limit" | "cursor">> & { oldestFirst?: boolean };

function reasonOf({ outcome, notRun }: RunBrief, { status, problems }: Pick<RunRow, "status" | "problems">) {
  if (outcome === "passed" || outcome === "failed") return null;
  if (outcome === "empty") return "The run had no cases that count.";
  const error = problems.find(({ severity }) => severity === "error");
  if (error) return error.file || error.row ? formatProblem(error) : error.message;
  return status === "EXECUTED"
    ? `The run has no result for ${plural(notRun, "planned case")}.`
    : `${RUN_STATUS_SENTENCES[status]}.`;
}

async function describeRuns(tx: Sql, rows: { number: number }[]): Promise<HistoryRun[]> {
  const numbers = rows.map(({ number }) => number);
  const briefs = await rowsOf<RunBrief>(
    tx,
    sql`select ${RUN_BRIEF} from run_results r where r.number = any(${integers(numbers)})`,
  );
  const { number, status, problems, finishedAt, startedBy, runnerName, services, tags, reportRemovedAt } = runs;
  const stored = await tx
    .select({ number, status, problems, finishedAt, startedBy, runnerName, services, tags, reportRemovedAt })
    .from(runs)
    .where(inArray(number, numbers));
  const briefOf = new Map(briefs.map((brief) => [brief.number, brief]));
  const runOf = new Map(stored.map((run) => [run.number, run]));
  return numbers.flatMap((number) => {
    const [brief, run] = [briefOf.get(number), runOf.get(number)];
    if (!brief || !run) return [];
    return {
      ...brief,
      status: run.status,
      reason: reasonOf(brief, run),
      finishedAt: run.finishedAt?.toISOString() ?? brief.ranAt,
      startedBy: run.startedBy,
      runner: run.runnerName,
      services: run.services.map(({ name }) => name),
      tags: run.tags,
      hasReport: run.reportRemovedAt === null,
    };
  });
}

const chosenRuns = (choice: RunChoice) =>
  allOf(
    matching(choice),
    choice.runId !== undefined && sql`r.run_id = ${choice.runId}`,
    choice.brokenOnly && IS_BROKEN,
    choice.order === "failedOnly" && sql`r.outcome <> 'passed'`,
  );

export const rankRuns = (choice: RunChoice): Ranking<{ number: number }, HistoryRun> => ({
  query: sql`select r.number from run_results r where ${chosenRuns(choice)}
    order by ${choice.order === "failedFirst" ? sql`r.outcome = 'passed',` : sql``} r.number ${choice.oldestFirst ? sql`asc` : sql`desc`}`,
  describe: describeRuns,
});

export async function readHistory(tx: Sql, query: RunHistoryQuery): Promise<History> {
  const totals = only(await rowsOf<Totals>(tx, sql`select ${TOTALS} from run_results r where ${chosenRuns(query)}`));
  return { ...(await pageOf(tx, rankRuns(query), query)), totals };
}

const CASE_ORDERS: Record<HistoryOrder, SQL> = {
  natural: sql`c."order"`,
  failedFirst: sql`array_position(array['FAILED', 'CONDITIONALLY_PASSED'], c.status), c."order"`,
  failedOnly: sql`c."order"`,
};

/** The cases of these runs, run by run in the order given. */
export const rankCasesOfRuns = (numbers: number[], order: HistoryOrder): Ranking<{ place: Place }, CaseRun> => ({
  query: sql`select array[c.run_number, c."order"] as place
    from unnest(${integers(numbers)}) with ordinality as run (number, position),
    lateral (select * from case_results where run_number = run.number offset 0) c
    where ${order === "failedOnly" ? sql`c.status = 'FAILED'` : sql`true`}
    order by run.position, ${CASE_ORDERS[order]}`,
  describe: caseRunsAt,
});

/** The number of a run that is in the statistics. */
export async function numberOfResult(tx: Sql, runId: string): Promise<number> {
  const [result] = await tx.select({ number: runResults.number }).from(runResults).where(eq(runResults.runId, runId));
  if (result) return result.number;
  const { number, state } = await findRunRow(tx, runId);
  throw state === "FINISHED"
    ? new ApiError("not_found", `Run ${number} was removed from the statistics.`)
    : new ApiError("conflict", `Run ${number} has not finished, so it is not in the statistics yet.`);
}

export const readCasesOfRun = async (tx: Sql, runId: string, query: HistoryCasesQuery) =>
  pageOf(tx, rankCasesOfRuns([await numberOfResult(tx, runId)], query.order), query);
