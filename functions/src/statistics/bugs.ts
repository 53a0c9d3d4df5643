import type { BugCasesQuery, BugFigures, BugsQuery, CaseRun } from "@tarpon/shared/contracts";
import { sql } from "drizzle-orm";
import { isoTime } from "../db/rows.ts";
import { caseRunsAt, type Place } from "./case-runs.ts";
import { allOf, matching } from "./filter.ts";
import { type Ranking, TOTAL } from "./ranking.ts";

const CHECKS = sql`bug_results b join run_results r on r.number = b.run_number`;

/** A bug is the same in any letter case, and is spelled as its latest run has it. */
export const rankBugs = (
  choice: Omit<BugsQuery, "limit" | "cursor">,
): Ranking<BugFigures & { total: number }, BugFigures> => ({
  query: sql`select key, subject, categories, reproduced, not_reproduced,
      ${isoTime(sql`checked_at`)} as last_checked_at, ${isoTime(sql`reproduced_at`)} as last_reproduced_at, ${TOTAL}
    from (
      select b.bug_key as key, max(b.run_number) as last, max(r.ran_at) as checked_at,
        max(r.ran_at) filter (where cardinality(b.reproduced_in) > 0) as reproduced_at,
        sum(cardinality(b.reproduced_in))::int as reproduced, sum(cardinality(b.not_reproduced_in))::int as not_reproduced
      from ${CHECKS} where ${matching(choice)} group by b.bug_key
    ) bug,
    lateral (select subject, categories from bug_results where run_number = bug.last and bug_key = bug.key offset 0) named
    where ${allOf(choice.reproduced !== undefined && sql`(reproduced > 0) = ${choice.reproduced}`)}
    order by lower(array_to_string(categories, E'\\n')) collate "C", lower(subject) collate "C", key`,
  describe: (_, rows) => rows.map(({ total: _, ...bug }) => bug),
});

type CasesChoice = Omit<BugCasesQuery, "limit" | "cursor" | "key"> & { key?: string };

/** The case runs that checked a bug, or any bug, newest first. */
export function rankBugCases({ key, reproduced, ...filter }: CasesChoice): Ranking<{ place: Place }, CaseRun> {
  const orders =
    reproduced === undefined
      ? sql`b.reproduced_in || b.not_reproduced_in`
      : reproduced
        ? sql`b.reproduced_in`
        : sql`b.not_reproduced_in`;
  return {
    query: sql`select array[b.run_number, "order"] as place from ${CHECKS}, unnest(${orders}) as "order"
      where ${allOf(matching(filter), key !== undefined && sql`b.bug_key = ${key}`)}
      group by b.run_number, "order" order by b.run_number desc, "order"`,
    describe: caseRunsAt,
  };
}
