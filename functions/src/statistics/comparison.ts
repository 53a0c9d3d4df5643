import {
  type ComparedCase,
  type Comparison,
  type ComparisonQuery,
  type ComparisonSide,
  DIFFERENCES,
  type Difference,
  MAX_LISTED_BROKEN_RUNS,
  type RunBrief,
} from "@tarpon/shared/contracts";
import { sql } from "drizzle-orm";
import { only, type Sql } from "../db/database.ts";
import { integers, rowsOf, texts } from "../db/rows.ts";
import { type Place, readCaseRuns } from "./case-runs.ts";
import { IS_BROKEN, matching, RUN_BRIEF } from "./filter.ts";
import { numberOfResult } from "./history.ts";
import { type Ranking, toRankedPage, windowOf } from "./ranking.ts";

type Choice = Omit<ComparisonQuery, "limit" | "cursor">;

interface Side {
  runs: number;
  /** The runs that may hold a case's latest result. */
  numbers: number[];
  broken: RunBrief[];
}

/** Of the runs that have the same cases only the last can matter, which leaves few of a year's runs to read. */
async function readSide(tx: Sql, side: ComparisonSide): Promise<Side> {
  const chosen =
    "runId" in side ? sql`r.number = ${await numberOfResult(tx, side.runId)}` : matching({ ...side, tagMatch: "all" });
  const matrices = await rowsOf<{ runs: number; numbers: number[]; last: number }>(
    tx,
    sql`select sum(runs)::int as runs, array_agg(last) as numbers, max(last) as last from (
        select r.matrix, count(*) as runs, max(r.number) as last from run_results r where ${chosen} group by r.matrix, r.cases_key
      ) alike group by matrix`,
  );
  const broken = await rowsOf<RunBrief>(
    tx,
    sql`select ${RUN_BRIEF} from run_results r
      where r.number = any(${integers(matrices.map(({ last }) => last))}) and ${IS_BROKEN} order by r.number desc`,
  );
  return {
    runs: matrices.reduce((sum, { runs }) => sum + runs, 0),
    numbers: matrices.flatMap(({ numbers }) => numbers),
    broken,
  };
}

/** How many cases have this difference and these verdicts. A verdict that does not count is null. */
interface Tally {
  difference: Difference;
  left: string | null;
  right: string | null;
  cases: number;
}

interface Row {
  difference: Difference;
  left: Place | null;
  right: Place | null;
}

async function describe(tx: Sql, rows: Row[]): Promise<ComparedCase[]> {
  const caseAt = await readCaseRuns(
    tx,
    rows.flatMap(({ left, right }) => [left, right]),
  );
  return rows.map(({ difference, left, right }) => ({ difference, left: caseAt(left), right: caseAt(right) }));
}

export async function prepareComparison(tx: Sql, choice: Choice) {
  const [left, right] = [await readSide(tx, choice.left), await readSide(tx, choice.right)];
  // Two runs are compared whatever their matrices are called.
  const matrix = "runId" in choice.left && "runId" in choice.right ? sql`''::text` : sql`r.matrix`;
  const latest = ({ numbers }: Side) => sql`(
    select distinct on (c.id_key, c.repeat, r.matrix) ${matrix} as matrix, c.* from run_results r,
    lateral (select run_number, "order", id_key, repeat, status, uncounted, hash, reason_key
      from case_results where run_number = r.number offset 0) c
    where r.number = any(${integers(numbers)}) order by c.id_key, c.repeat, r.matrix, c.run_number desc)`;
  const pairs = sql`with pairs as (
    select matrix, coalesce(b."order", a."order") as position, id_key, repeat,
      case when a."order" is not null then array[a.run_number, a."order"] end as "left",
      case when b."order" is not null then array[b.run_number, b."order"] end as "right",
      case when not a.uncounted then a.status end as left_verdict,
      case when not b.uncounted then b.status end as right_verdict,
      case when b.status is null then 'onlyLeft'
        when a.status is null then 'onlyRight'
        when a.status <> 'FAILED' and b.status = 'FAILED' then 'broke'
        when a.status = 'FAILED' and b.status <> 'FAILED' then 'fixed'
        when (a.status, a.hash, a.reason_key) is distinct from (b.status, b.hash, b.reason_key) then 'changed'
        else 'same' end as difference
    from ${latest(left)} a full join ${latest(right)} b using (matrix, id_key, repeat))`;
  const listed = sql`select difference, "left", "right" from pairs
    where ${choice.differencesOnly ? sql`difference <> 'same'` : sql`true`}
    order by array_position(${texts(DIFFERENCES)}, difference), matrix collate "C", position, id_key, repeat`;
  const ranking: Ranking<Row, ComparedCase> = { query: sql`${pairs} ${listed}`, describe };
  return { left, right, pairs, listed, ranking };
}

export async function readComparison(tx: Sql, query: ComparisonQuery): Promise<Comparison> {
  const { pairs, listed, ...sides } = await prepareComparison(tx, query);
  // In one statement, so that the cases are paired once.
  const { rows, tallies } = only(
    await rowsOf<{ rows: Row[]; tallies: Tally[] }>(
      tx,
      sql`${pairs} select
      to_json(array(select page from (${listed} ${windowOf(query)}) page)) as rows,
      to_json(array(select tally from (
        select difference, left_verdict as "left", right_verdict as "right", count(*)::int as cases from pairs group by 1, 2, 3
      ) tally)) as tallies`,
    ),
  );
  const count = (counts: (tally: Tally) => boolean) =>
    tallies.filter(counts).reduce((sum, { cases }) => sum + cases, 0);
  const figuresOf = (side: "left" | "right") => ({
    runs: sides[side].runs,
    passed: count((tally) => tally[side] === "PASSED"),
    conditionallyPassed: count((tally) => tally[side] === "CONDITIONALLY_PASSED"),
    failed: count((tally) => tally[side] === "FAILED"),
    brokenRuns: sides[side].broken.length,
    broken: sides[side].broken.slice(0, MAX_LISTED_BROKEN_RUNS),
  });
  const differences = DIFFERENCES.map((kind) => [kind, count(({ difference }) => difference === kind)]);
  return {
    ...toRankedPage(await describe(tx, rows), query),
    total: count(({ difference }) => !query.differencesOnly || difference !== "same"),
    differences: Object.fromEntries(differences),
    left: figuresOf("left"),
    right: figuresOf("right"),
  };
}
