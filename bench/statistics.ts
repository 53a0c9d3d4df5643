// Times each statistics page through the API, over a million case runs on PostgreSQL with row-level security on.
// Usage: node bench/run.mjs statistics [MATRICES DAYS CASES]. It starts Debian's PostgreSQL, unless DATABASE_URL names
// a server. There, what an earlier run stored is used again, since storing it takes minutes.
import assert from "node:assert";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { eq, type SQL, sql } from "drizzle-orm";
import { startStack } from "../cli/src/stack/index.ts";
import { createWorkspace } from "../functions/src/accounts/workspaces.ts";
import { createApiKey } from "../functions/src/api-keys/api-keys.ts";
import { workspaces } from "../functions/src/db/schema/index.ts";
import { tenantOf } from "../functions/src/platform/platform.ts";
import { reading } from "../functions/src/statistics/filter.ts";
import { seedStatistics } from "../functions/src/statistics/testing/seeding.ts";
import { startPostgres } from "../test-support/postgres.ts";
import { median, report } from "./support/measure.ts";

const [matrices = 250, days = 365, cases = 11] = process.argv.slice(2).map(Number);
const TIMES = 3;

const postgres = process.env.DATABASE_URL ? undefined : await startPostgres();
const folder = mkdtempSync(join(tmpdir(), "tarpon-bench-"));
const stack = await startStack({
  port: 0,
  dataDir: join(folder, "data"),
  databaseUrl: process.env.DATABASE_URL ?? postgres?.url,
  portalDir: folder,
  demoDir: folder,
  command: [],
  logError(doing, error) {
    console.error(doing, error);
    process.exitCode = 1;
  },
});
const { platform } = stack;

async function millisOf(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

async function filledWorkspace() {
  const name = `Statistics ${matrices} x ${days} x ${cases}`;
  const [earlier] = await platform.database.select().from(workspaces).where(eq(workspaces.name, name));
  if (earlier) return tenantOf(platform, earlier.id);
  const tenant = await createWorkspace(platform, "Being filled");
  const options = { matrices, days, cases, trouble: 1, bugs: 200 };
  const millis = await millisOf(() => seedStatistics(platform.database, tenant.workspaceId, options));
  console.log(`Stored in ${Math.round(millis / 1000)} s`);
  // What autovacuum would have done during that year.
  await platform.database.execute(sql`vacuum analyze`);
  await tenant.transaction((tx) => tx.update(workspaces).set({ name }));
  return tenant;
}

const tenant = await filledWorkspace();
const { key } = await createApiKey(tenant, { name: "Bench", role: "viewer" });

/** A POST if there is a query. */
async function ask(path: string, query?: object) {
  const response = await fetch(`${stack.url}/api/v1${path}`, {
    ...(query && { method: "POST", body: JSON.stringify(query) }),
    headers: { authorization: `Bearer ${key}`, "content-type": "application/json" },
  });
  const answer = await response.json();
  assert(response.ok, `${path}: ${JSON.stringify(answer)}`);
  return answer;
}

const period = { from: new Date(Date.now() - (days + 1) * 86_400_000).toISOString() };
const charted = { ...period, timeZone: "Europe/London" };
const {
  totals,
  items: [lastRun, runBefore],
} = await ask("/statistics/runs", period);
const [bug] = (await ask("/statistics/bugs", period)).items;
console.log(
  `${totals.runs} runs, with ${totals.passed + totals.conditionallyPassed + totals.failed} case runs that count`,
);

// The same question, put plainly to the tables in which runs and their cases are stored.
const STORED = sql`run_cases c join runs r on r.id = c.run_id`;
const flips = sql`select r.matrix_name, r.environment_name, c.case_id, c.hash, r.number, c.status = 'FAILED' as failed,
  lag(c.status = 'FAILED') over (partition by r.matrix_name, r.environment_name, c.case_id, c.hash order by r.number) as before
  from ${STORED}`;
const latestUnder = (
  tag: string,
) => sql`(select distinct on (r.matrix_name, c.case_id) r.matrix_name, c.case_id, c.status
  from ${STORED} where ${tag} = any(r.tags) order by r.matrix_name, c.case_id, r.number desc)`;
const PLAIN = {
  days: sql`select (c.started_at at time zone 'Europe/London')::date, c.status, count(*) from ${STORED} group by 1, 2`,
  history: sql`select r.matrix_name, c.status, count(*) from ${STORED} where c.case_id = '1' group by 1, 2`,
  comparison: sql`select a.status, b.status, count(*)
    from ${latestUnder("release 4.0")} a full join ${latestUnder("nightly")} b using (matrix_name, case_id) group by 1, 2`,
  bugs: sql`select bug ->> 'subject', bug ->> 'reproduced', count(*)
    from ${STORED}, json_array_elements(c.summary -> 'bugs') bug group by 1, 2`,
  flaky: sql`select count(*) from (${flips}) flips where failed <> before
    group by matrix_name, environment_name, case_id, hash having count(*) > 1 order by 1 desc limit 100`,
};

const PAGES: [name: string, path: string, query?: object, plain?: SQL][] = [
  ["Overview", "/statistics/overview", charted, PLAIN.days],
  [
    "Overview, with every matrix's weather",
    "/statistics/overview",
    { ...charted, weatherMatrices: 500, weatherRuns: 30 },
  ],
  ["History", "/statistics/runs", period],
  [
    "History by tags and name, failed first",
    "/statistics/runs",
    { ...period, tags: ["fx", "nightly"], search: "csv", order: "failedFirst" },
  ],
  ["A run's cases", `/statistics/runs/${lastRun.id}/cases`],
  ["History of an id that every matrix has", "/statistics/case-history", { ...period, id: "1" }, PLAIN.history],
  ["History of one case", "/statistics/case-history", { ...period, id: "1", matrix: lastRun.matrix }],
  [
    "Tags in three dimensions",
    "/statistics/dimensions",
    { ...period, dimensions: ["Release", "Suite", "Venue"].map((group) => ({ group })) },
  ],
  [
    "Comparison of tags",
    "/statistics/comparison",
    { left: { tags: ["release 4.0"] }, right: { tags: ["nightly"] } },
    PLAIN.comparison,
  ],
  ["Comparison of runs", "/statistics/comparison", { left: { runId: runBefore.id }, right: { runId: lastRun.id } }],
  ["Known bugs", "/statistics/bugs", period, PLAIN.bugs],
  ["A known bug's cases", "/statistics/bug-cases", { ...period, key: bug.key }],
  ["Flaky cases", "/statistics/flaky", period, PLAIN.flaky],
  ["Newly failing cases", "/statistics/newly-failing", period],
  ["Durations", "/statistics/durations", charted],
  ["Durations of a matrix's cases", "/statistics/case-durations", { ...period, matrix: lastRun.matrix }],
  ["Names", "/statistics/names"],
  ["Tags", "/tags"],
];

for (const [name, path, query, plain] of PAGES) {
  const answer = await ask(path, query);
  assert((answer.items ?? answer.nodes ?? answer.weather ?? answer.matrices).length > 0, `${name} is empty`);
  const times: number[] = [];
  for (let done = 0; done < TIMES; done++) times.push(await millisOf(() => ask(path, query)));
  report(`${name}, ms`, Math.round(median(times)), { most: 1000 });
  if (!plain) continue;
  const baseline = await millisOf(() => reading(tenant, (tx) => tx.execute(plain)));
  console.log(`  A plain query: ${Math.round(baseline)} ms, ${(baseline / median(times)).toFixed(1)} x as long`);
}

const month = { from: new Date(Date.now() - 30 * 86_400_000).toISOString() };
let job = await ask("/statistics/exports", { view: "history", ...month });
const exportMillis = await millisOf(async () => {
  while (!job.finishedAt) job = await sleep(200).then(() => ask(`/jobs/${job.id}`));
});
assert.equal(job.state, "DONE", job.error);
console.log(
  `Thirty days of history as CSV: ${(job.file.size / 1e6).toFixed(0)} MB in ${(exportMillis / 1000).toFixed(1)} s`,
);

await stack.stop();
await postgres?.stop();
rmSync(folder, { recursive: true, force: true });
// The queue's stand-in holds a timer for each abandoned long poll.
process.exit();
