import {
  MAX_LISTED_NAMES,
  type Overview,
  type OverviewQuery,
  type RunBrief,
  type StatisticsNames,
  type Totals,
  type Weather,
} from "@tarpon/shared/contracts";
import { type SQL, sql } from "drizzle-orm";
import type { Sql } from "../db/database.ts";
import { integers, rowsOf } from "../db/rows.ts";
import { dayOfRun, daysOf } from "./days.ts";
import { matching, RUN_BRIEF } from "./filter.ts";
import { NO_TOTALS, sumOf, TOTALS } from "./totals.ts";

const USUAL_DAYS = 7;

function weatherOf(runs: Weather["runs"]): Weather["weather"] {
  if (runs.every(({ outcome }) => outcome === "passed")) return "good";
  return runs.some(({ passed, conditionallyPassed }) => passed + conditionallyPassed > 0) ? "normal" : "bad";
}

async function readWeather(tx: Sql, chosen: SQL, { weatherMatrices, weatherRuns }: OverviewQuery) {
  const latest = await rowsOf<{ matrix: string; numbers: number[]; matrices: number }>(
    tx,
    sql`select matrix, array(select n from unnest(numbers) n order by n desc limit ${weatherRuns}) as numbers, matrices
      from (
        select r.matrix, array_agg(r.number) as numbers, max(r.number) as last, count(*) over ()::int as matrices
        from run_results r where ${chosen} group by r.matrix order by last desc limit ${weatherMatrices}
      ) latest order by last desc`,
  );
  const briefs = await rowsOf<RunBrief>(
    tx,
    sql`select ${RUN_BRIEF} from run_results r
      where r.number = any(${integers(latest.flatMap(({ numbers }) => numbers))}) order by r.number`,
  );
  const runsOf = new Map(latest.map(({ matrix }) => [matrix, [] as Weather["runs"]]));
  for (const { matrix, environment: _, ...run } of briefs) runsOf.get(matrix)?.push(run);
  const weather = [...runsOf]
    .filter(([, runs]) => runs.length > 0)
    .map(([matrix, runs]) => ({ matrix, weather: weatherOf(runs), runs }));
  return { weather, matrices: latest[0]?.matrices ?? 0 };
}

export async function readOverview(tx: Sql, query: OverviewQuery): Promise<Overview> {
  const period = daysOf(query, USUAL_DAYS);
  const chosen = matching({ ...query, ...period });
  const rows = await rowsOf<Totals & { index: number }>(
    tx,
    sql`select ${dayOfRun(period)} as index, ${TOTALS} from run_results r where ${chosen} group by 1`,
  );
  const totalsOf = new Map(rows.map(({ index, ...totals }) => [index, totals]));
  const days = period.dates.map((day, index) => ({ day, ...(totalsOf.get(index) ?? NO_TOTALS) }));
  return { totals: sumOf(days), days, ...(await readWeather(tx, chosen, query)) };
}

/** Where there are too many, those that ran last. */
export async function readNames(tx: Sql): Promise<StatisticsNames> {
  const namesIn = async (column: SQL) => {
    const rows = await rowsOf<{ name: string }>(
      tx,
      sql`select ${column} as name from run_results where ${column} is not null
        group by 1 order by max(number) desc limit ${MAX_LISTED_NAMES}`,
    );
    return rows.map(({ name }) => name).sort();
  };
  return { matrices: await namesIn(sql`matrix`), environments: await namesIn(sql`environment`) };
}
