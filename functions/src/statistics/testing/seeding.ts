import { randomUUID } from "node:crypto";
import { runOptionsSchema } from "@tarpon/shared/contracts";
import { sql } from "drizzle-orm";
import { inWorkspace } from "../../db/database.ts";
import { registerTags } from "../../tags/registry.ts";
import { madeUpRuns, TAG_GROUPS } from "./made-up-runs.ts";

const CASES_PER_BATCH = 5000;
const SERVICES = JSON.stringify([
  { name: "client", type: "FIX_Client" },
  { name: "dropCopy", type: "FIX_Client" },
]);

const counted = ({ cases }, verdict) =>
  cases.filter(({ status, uncounted }) => status === verdict && !uncounted).length;

/** Stores finished runs in the columns that the first release has, and gives each its `id` and `number`. */
export async function storeRuns(tx, runs) {
  const { rows } = await tx.execute(
    sql`update workspaces set last_run_number = last_run_number + ${runs.length} returning last_run_number as last`,
  );
  for (const [index, run] of runs.entries())
    Object.assign(run, { id: randomUUID(), number: rows[0].last - runs.length + index + 1 });
  // JSON goes as text inside the JSON, so that it is stored as it is written.
  const runRows = runs.map((run) => ({
    ...run,
    cases: run.cases.length,
    problems: JSON.stringify(run.problems),
    options: JSON.stringify(runOptionsSchema.parse({ range: run.range })),
    passed: counted(run, "PASSED"),
    conditional: counted(run, "CONDITIONALLY_PASSED"),
    failed: counted(run, "FAILED"),
  }));
  await tx.execute(sql`insert into runs (id, number, started_by, tags, state, status, matrix_name, environment_name, scope,
      services, sealed_services, options, stop_requested, planned_cases, recorded_cases, passed, conditionally_passed, failed,
      problems, created_at, started_at, finished_at)
    select id, number, 'Nightly build', tags, 'FINISHED', status, matrix, environment, id, ${SERVICES}::text::json, repeat('sealed', 100),
      options::json, "stopRequested", "plannedCases", cases, passed, conditional, failed, problems::json, "createdAt", "startedAt", "finishedAt"
    from json_to_recordset(${JSON.stringify(runRows)}::text::json) as run (id uuid, number int, tags text[], status text, matrix text,
      environment text, options text, "stopRequested" boolean, "plannedCases" int, cases int, passed int, conditional int,
      failed int, problems text, "createdAt" timestamptz, "startedAt" timestamptz, "finishedAt" timestamptz)`);
  const caseRows = runs.flatMap((run) =>
    run.cases.map((summary) => {
      const { order, id, hash, status, startedAt, finishedAt } = summary;
      const name = Buffer.from(id.replaceAll("\0", "\uFFFD")).toString();
      return { run: run.id, order, name, hash, status, startedAt, finishedAt, summary: JSON.stringify(summary) };
    }),
  );
  await tx.execute(sql`insert into run_cases (run_id, "order", case_id, hash, status, started_at, finished_at, summary)
    select run, "order", name, hash, status, "startedAt", "finishedAt", summary::json
    from json_to_recordset(${JSON.stringify(caseRows)}::text::json) as stored (run uuid, "order" int, name text, hash bigint,
      status text, "startedAt" timestamptz, "finishedAt" timestamptz, summary text)`);
}

const groupOf = (name) => Object.keys(TAG_GROUPS).find((group) => TAG_GROUPS[group].test(name));

/** Stores the runs, and adds them to the statistics as the end of a run does, in the order that `arrange` gives. */
export const seedRuns = (database, workspaceId, runs, arrange = (given) => given) =>
  inWorkspace(database, workspaceId, async (tx) => {
    await storeRuns(tx, runs);
    await registerTags(
      tx,
      [...new Set(runs.flatMap(({ tags }) => tags))].map((name) => ({ name, group: groupOf(name) })),
    );
    const ids = arrange(runs).map(({ id }) => id);
    await tx.execute(sql`select count(record_statistics(id)) from unnest(${sql.param(ids)}::uuid[]) id`);
    return runs;
  });

/** Fills a workspace with `madeUpRuns(options)`. They have no reports. Gives how many runs and cases it stored. */
export async function seedStatistics(database, workspaceId, options = {}) {
  const stored = { runs: 0, cases: 0 };
  let [batch, batchStart] = [[], 0];
  for (const run of madeUpRuns(options)) {
    batch.push(run);
    stored.runs++;
    stored.cases += run.cases.length;
    if (stored.cases - batchStart < CASES_PER_BATCH) continue;
    await seedRuns(database, workspaceId, batch);
    [batch, batchStart] = [[], stored.cases];
  }
  await seedRuns(database, workspaceId, batch);
  return stored;
}
