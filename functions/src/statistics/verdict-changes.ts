import {
  type FlakyCase,
  type FlakyQuery,
  MAX_RECENT_VERDICTS,
  type NewlyFailingCase,
  type StatisticsScope,
} from "@tarpon/shared/contracts";
import { sql } from "drizzle-orm";
import type { Sql } from "../db/database.ts";
import { rowsOf } from "../db/rows.ts";
import { type Place, readCaseRuns } from "./case-runs.ts";
import { inPeriod, matching } from "./filter.ts";
import { type Ranking, TOTAL } from "./ranking.ts";

// A series is one case's results in one matrix and environment, in the order of their runs' numbers.

const CHANGES = sql`verdict_changes v join run_results r on r.number = v.run_number`;

interface Row {
  series: string;
  hash: number;
  /** Of its first failure. */
  place: Place;
  total: number;
}

/** The rows as a table `s`, with their `position` from 1. */
const tableOf = (rows: (Row | FlakyRow)[]) => sql`rows from (
    json_to_recordset(${JSON.stringify(rows)}::text::json) as (series uuid, hash bigint, place int[])
  ) with ordinality as s (series, hash, place, position)`;

type FlakyRow = Omit<Row, "place"> & { changes: number };

async function describeFlaky(tx: Sql, rows: FlakyRow[], period: StatisticsScope): Promise<FlakyCase[]> {
  const results = sql`case_results c where c.series_key = s.series and c.hash = s.hash and ${inPeriod(sql`c.ran_at`, period)}`;
  const details = await rowsOf<Pick<FlakyCase, "runs" | "failures" | "recent"> & { lastFailure: Place | null }>(
    tx,
    sql`select counted.runs, counted.failures,
        (select array[c.run_number, c."order"] from ${results} and c.status = 'FAILED' order by c.run_number desc limit 1) as last_failure,
        (select json_agg(json_build_object(
            'runId', (select run_id from run_results where number = c.run_number),
            'runNumber', c.run_number, 'order', c."order", 'status', c.status) order by c.run_number)
          from (select * from ${results} order by c.run_number desc limit ${MAX_RECENT_VERDICTS}) c) as recent
      from ${tableOf(rows)},
      lateral (select count(*)::int as runs, count(*) filter (where c.status = 'FAILED')::int as failures from ${results}) counted
      order by s.position`,
  );
  const caseAt = await readCaseRuns(
    tx,
    details.map(({ lastFailure }) => lastFailure),
  );
  return details.flatMap((detail, index) => {
    const lastFailure = caseAt(detail.lastFailure);
    return lastFailure ? { changes: rows[index]?.changes ?? 0, ...detail, lastFailure } : [];
  });
}

export const rankFlaky = (choice: Omit<FlakyQuery, "limit" | "cursor">): Ranking<FlakyRow, FlakyCase> => ({
  query: sql`select v.series_key as series, v.hash::float8, count(*)::int as changes, ${TOTAL}
    from ${CHANGES} where v.from_same_hash and ${matching(choice)}
    group by v.series_key, v.hash having count(*) >= ${choice.minChanges} and bool_or(v.failed)
    order by changes desc, max(v.run_number) desc, v.series_key, v.hash`,
  describe: (tx, rows) => describeFlaky(tx, rows, choice),
});

async function describeNewlyFailing(tx: Sql, rows: Row[], { to }: StatisticsScope): Promise<NewlyFailingCase[]> {
  const details = await rowsOf<Pick<NewlyFailingCase, "failures" | "flaky"> & { place: Place; lastPass: Place | null }>(
    tx,
    sql`select s.place,
        (select count(*)::int from case_results c
          where c.series_key = s.series and c.run_number >= s.place[1] and ${inPeriod(sql`c.ran_at`, { to })}) as failures,
        (select array[c.run_number, c."order"] from case_results c
          where c.series_key = s.series and c.run_number < s.place[1] order by c.run_number desc limit 1) as last_pass,
        (select count(*) > 0 from verdict_changes v
          where v.series_key = s.series and v.hash = s.hash and v.from_same_hash and v.run_number < s.place[1]
          and v.ran_at >= (select ran_at - interval '720 hours' from run_results where number = s.place[1])) as flaky
      from ${tableOf(rows)} order by s.position`,
  );
  const caseAt = await readCaseRuns(
    tx,
    details.flatMap(({ place, lastPass }) => [place, lastPass]),
  );
  return details.flatMap(({ place, lastPass, ...figures }) => {
    const firstFailure = caseAt(place);
    return firstFailure ? { ...figures, firstFailure, lastPass: caseAt(lastPass) } : [];
  });
}

/** The cases that began to fail in the period, and had not passed again by its end. */
export const rankNewlyFailing = (choice: StatisticsScope): Ranking<Row, NewlyFailingCase> => ({
  query: sql`select series_key as series, hash::float8, array[run_number, "order"] as place, ${TOTAL}
    from (
      select distinct on (v.series_key) v.* from ${CHANGES} where v.from_previous and ${matching(choice)}
      order by v.series_key, v.run_number desc
    ) latest where failed order by run_number desc, "order"`,
  describe: (tx, rows) => describeNewlyFailing(tx, rows, choice),
});
