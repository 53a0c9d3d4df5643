import {
  type CaseDuration,
  type CaseDurationsQuery,
  type DurationsQuery,
  type MatrixDuration,
  RUNS_PER_TREND_END,
} from "@tarpon/shared/contracts";
import { type SQL, sql } from "drizzle-orm";
import type { Sql } from "../db/database.ts";
import { rowsOf, texts } from "../db/rows.ts";
import { type Place, readCaseRuns } from "./case-runs.ts";
import { dayOfRun, daysOf } from "./days.ts";
import { matching } from "./filter.ts";
import { type Ranking, TOTAL } from "./ranking.ts";

const USUAL_DAYS = 30;

type Trend = Pick<CaseDuration, "earlierSeconds" | "recentSeconds"> & { total: number };

/** The chosen whole runs at each end of the period, as `ends`. */
const ends = (chosen: SQL) => sql`ends as (
  select matrix, runs, number, is_recent from (
    select r.matrix, count(*)::int as runs, array_agg(r.number) as numbers, least(count(*) / 2, ${RUNS_PER_TREND_END}) as size
    from run_results r where r.is_whole and ${chosen} group by r.matrix
  ) whole, lateral (
    (select number, false as is_recent from unnest(numbers) number order by number limit size)
    union all (select number, true from unnest(numbers) number order by number desc limit greatest(size, 1))
  ) at_an_end)`;

const MEDIANS = sql`percentile_cont(0.5) within group (order by seconds) filter (where not is_recent) as earlier_seconds,
  percentile_cont(0.5) within group (order by seconds) filter (where is_recent) as recent_seconds`;

const SLOWED_MOST = sql`recent_seconds - earlier_seconds desc nulls last, recent_seconds desc`;

type MatrixRow = Trend & { matrix: string; runs: number };

export function rankMatrixDurations(
  choice: Omit<DurationsQuery, "limit" | "cursor">,
): Ranking<MatrixRow, MatrixDuration> {
  const period = daysOf(choice, USUAL_DAYS);
  const chosen = matching({ ...choice, ...period });

  async function describe(tx: Sql, rows: MatrixRow[]): Promise<MatrixDuration[]> {
    const points = await rowsOf<{ matrix: string; index: number; runs: number; seconds: number }>(
      tx,
      sql`select r.matrix, ${dayOfRun(period)} as index, count(*)::int as runs, avg(r.seconds) as seconds from run_results r
        where r.is_whole and ${chosen} and r.matrix = any(${texts(rows.map(({ matrix }) => matrix))}) group by 1, 2 order by 2`,
    );
    const trends = new Map(
      rows.map(({ total: _, ...row }) => [row.matrix, { ...row, days: [] as MatrixDuration["days"] }]),
    );
    for (const { matrix, index, ...point } of points)
      trends.get(matrix)?.days.push({ day: period.dates[index] ?? "", ...point });
    return [...trends.values()];
  }

  return {
    query: sql`with ${ends(chosen)} select *, ${TOTAL} from (
        select matrix, runs, ${MEDIANS}
        from ends, lateral (select seconds from run_results where number = ends.number offset 0) r group by matrix, runs
      ) trends order by ${SLOWED_MOST}, matrix collate "C"`,
    describe,
  };
}

type CaseRow = Trend & { place: Place };

async function describeCases(tx: Sql, rows: CaseRow[]): Promise<CaseDuration[]> {
  const caseAt = await readCaseRuns(
    tx,
    rows.map(({ place }) => place),
  );
  return rows.flatMap(({ place, earlierSeconds, recentSeconds }) => {
    const latest = caseAt(place);
    if (!latest) return [];
    const { type, id, repeat, description } = latest;
    return { type, id, repeat, description, earlierSeconds, recentSeconds };
  });
}

export const rankCaseDurations = (
  choice: Omit<CaseDurationsQuery, "limit" | "cursor">,
): Ranking<CaseRow, CaseDuration> => ({
  query: sql`with ${ends(matching(choice))} select *, ${TOTAL} from (
      select max(array[c.run_number, c."order"]) as place, ${MEDIANS}
      from ends, lateral (select * from case_results where run_number = ends.number offset 0) c group by c.id_key, c.repeat
    ) trends where recent_seconds is not null order by ${SLOWED_MOST}, place`,
  describe: describeCases,
});
