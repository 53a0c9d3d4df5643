import type { CoverageExport, CoverageSelection, Job } from "@tarpon/shared/contracts";
import { describeCaveat, doubtAbout } from "@tarpon/shared/coverage/view";
import type { Sql } from "../db/database.ts";
import { addJob, unfinishedJobOf } from "../jobs/jobs.ts";
import type { JobHandler, Turn } from "../jobs/turn.ts";
import type { Tenant } from "../platform/platform.ts";
import { RunCounter } from "./counter.ts";
import { coverageCsv, latencyCsv } from "./csv.ts";
import { conditionOf, pendingOf, selectRuns } from "./selection.ts";
import { sumRuns } from "./sum.ts";

/** Then other jobs get their turn. */
const TURN_MILLIS = 20_000;
const MOST_NOTES = 100;

/** Without a table, it only counts. */
type CoverageRequest = CoverageExport | { runs: CoverageSelection };

export const countingJobFor = async (tx: Sql, runs: CoverageSelection) =>
  (await unfinishedJobOf(tx, "coverage", { runs })) ?? null;

const start = (tenant: Tenant, description: string, request: CoverageRequest) =>
  tenant.transaction(async (tx) => {
    await conditionOf(tx, request.runs);
    return addJob(tx, { kind: "coverage", description, request });
  });

export const startCounting = async (tenant: Tenant, runs: CoverageSelection) =>
  (await start(tenant, "Counting coverage", { runs })).id;

export const startCoverageExport = (tenant: Tenant, request: CoverageExport): Promise<Job> =>
  start(tenant, `Coverage: ${request.table}.csv`, request);

async function writeTable(turn: Turn, request: CoverageExport) {
  const coverage = await sumRuns(turn.tenant, await selectRuns(turn.tenant, request.runs), () => {
    turn.checkTime();
    return false;
  });
  const isWanted = (name: string) => request.dictionary === undefined || name === request.dictionary;
  const dictionaries = coverage.dictionaries.filter(({ name }) => isWanted(name));
  const latency = coverage.latency.filter(({ dictionary }) => isWanted(dictionary));
  const doubts = request.table === "coverage" ? dictionaries.flatMap((each) => doubtAbout(each) ?? []) : [];
  turn.notes = [...coverage.caveats.map(describeCaveat), ...doubts].slice(0, MOST_NOTES);
  async function* text() {
    yield* request.table === "coverage" ? coverageCsv({ dictionaries }, request) : latencyCsv({ latency });
  }
  return turn.writeFile(`${request.table}.csv`, text());
}

export const workOnCoverage: JobHandler = async (turn) => {
  const request = turn.request as CoverageRequest;
  const counter = new RunCounter(turn.tenant, () => turn.checkTime());
  for (const { id } of pendingOf((await selectRuns(turn.tenant, request.runs)).selected)) {
    if (turn.millis > TURN_MILLIS) return { againInMillis: 0 };
    await counter.count(id);
    turn.count("runs", 1);
  }
  return "table" in request ? writeTable(turn, request) : {};
};
