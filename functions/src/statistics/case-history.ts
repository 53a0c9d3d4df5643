import { type CaseHistory, type CaseHistoryQuery, type CaseRun, MAX_LISTED_NAMES } from "@tarpon/shared/contracts";
import { sql } from "drizzle-orm";
import type { Sql } from "../db/database.ts";
import { rowsOf } from "../db/rows.ts";
import { storedCaseId } from "../runs/results.ts";
import { caseRunsAt, type Place } from "./case-runs.ts";
import { allOf, matching } from "./filter.ts";
import { pageOf, type Ranking } from "./ranking.ts";

type Choice = Omit<CaseHistoryQuery, "limit" | "cursor">;

const resultsOf = ({ type, id }: Choice) => sql`case_results c join run_results r on r.number = c.run_number
  where c.id_key = md5(${`${type}:${storedCaseId(id)}`}::text)::uuid`;

const chosen = (choice: Choice) =>
  allOf(matching(choice), choice.repeat !== undefined && sql`c.repeat = ${choice.repeat}`);

export const rankCaseHistory = (choice: Choice): Ranking<{ place: Place }, CaseRun> => ({
  query: sql`select array[c.run_number, c."order"] as place from ${resultsOf(choice)} and ${chosen(choice)}
    order by c.run_number desc, c."order"`,
  describe: caseRunsAt,
});

export async function readCaseHistory(tx: Sql, query: CaseHistoryQuery): Promise<CaseHistory> {
  const groups = await rowsOf<{ matrix: string; status: CaseRun["status"]; counted: number }>(
    tx,
    sql`select r.matrix, c.status, count(*) filter (where ${chosen(query)} and not c.uncounted)::int as counted
      from ${resultsOf(query)} group by 1, 2`,
  );
  const count = (verdict: CaseRun["status"]) =>
    groups.reduce((sum, { status, counted }) => sum + (status === verdict ? counted : 0), 0);
  return {
    ...(await pageOf(tx, rankCaseHistory(query), query)),
    totals: { passed: count("PASSED"), conditionallyPassed: count("CONDITIONALLY_PASSED"), failed: count("FAILED") },
    matrices: [...new Set(groups.map(({ matrix }) => matrix))].sort().slice(0, MAX_LISTED_NAMES),
  };
}
