// Counts a large run, adds up a tag of many runs through the API, and searches FIX 5.0 SP2, each beside a baseline.
// Usage: node bench/run.mjs coverage [ROUND_TRIPS RUNS]
import assert from "node:assert";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { REPORT_FILES, reportFolder } from "@tarpon/runners/report";
import type { CoverageAnswer } from "@tarpon/shared/contracts";
import { CoverageSum, outlineIn, type RunTally, tallyReport } from "@tarpon/shared/coverage";
import { CoverageView } from "@tarpon/shared/coverage/view";
import { DictionarySet } from "@tarpon/shared/dictionary";
import { openReportPage } from "@tarpon/shared/report";
import { sql } from "drizzle-orm";
import { startStack } from "../cli/src/stack/index.ts";
import { createWorkspace } from "../functions/src/accounts/workspaces.ts";
import { createApiKey } from "../functions/src/api-keys/api-keys.ts";
import { runCoverage } from "../functions/src/db/schema/index.ts";
import { seedStatistics } from "../functions/src/statistics/testing/seeding.ts";
import { Recorder } from "../shared/src/report/testing/recorder.ts";
import { receiveReport, sendOrder } from "../shared/src/report/testing/sample-runs.ts";
import { report } from "./support/measure.ts";

const [trips = 100_000, runs = 5000] = process.argv.slice(2).map(Number);
const folder = mkdtempSync(join(tmpdir(), "tarpon-bench-"));
const dictionaries = new DictionarySet();
const outlineOf = (name: string) => outlineIn(dictionaries, name);

async function timed<Result>(what: string, work: () => Promise<Result> | Result) {
  const start = performance.now();
  const result = await work();
  const millis = performance.now() - start;
  console.log(`  ${what}: ${Math.round(millis)} ms`);
  return { result, millis };
}

async function countLargeRun(): Promise<RunTally> {
  const listener = reportFolder(folder);
  const run = new Recorder(listener);
  run.startCase("round-trips");
  for (let trip = 1; trip <= trips; trip++) {
    sendOrder(run, `order-${trip}`);
    receiveReport(run, `order-${trip}`);
    if (trip % 500 === 0) await listener.settle();
  }
  run.finishCase();
  await run.finish();
  const open = () => openReportPage(readFileSync(join(folder, REPORT_FILES.html), "utf8"));
  const [one, other] = [await open(), await open()];
  const baseline = await timed("Parsing its records", async () => {
    for (const info of one.parts) {
      const part = await one.read(info);
      assert(part?.records("actions") && part.records("messages"));
    }
  });
  const counted = await timed(`Counting ${trips} round trips`, () => tallyReport(other, { outlineOf }));
  assert.equal(counted.result.dictionaries[0]?.messages[1]?.[1][2], trips);
  report("Counting a run, over parsing its records", counted.millis / baseline.millis, { most: 4 });
  return counted.result;
}

/** With 10 types of message that have 30 fields each, as a run of some breadth has. */
function broadened(tally: RunTally): RunTally {
  const message = (name: string): RunTally["dictionaries"][0]["messages"][0] => [
    name,
    [9, 9, 9, 0],
    Array.from({ length: 30 }, (_, field) => [`Component.Field${field}`, [9, 9, 9, 0]]),
  ];
  const latencies = tally.requests.map((request) => ({
    ...request,
    replies: request.replies.map(([reply, micros]): (typeof request.replies)[0] => [
      reply,
      { ...micros, buckets: Array.from({ length: 50 }, (_, at) => [500 + at, 1]) },
    ]),
  }));
  const messages = Array.from({ length: 10 }, (_, at) => message(`Message${at}`));
  return { ...tally, dictionaries: [{ name: "FIX_4_4", messages }], requests: latencies };
}

async function addUpRuns(tally: RunTally): Promise<void> {
  const options = { port: 0, dataDir: join(folder, "data"), portalDir: folder, demoDir: folder, command: [] };
  const stack = await startStack({ ...options, logError: console.error });
  try {
    const tenant = await createWorkspace(stack.platform, "Bench");
    await seedStatistics(stack.platform.database, tenant.workspaceId, { matrices: runs / 100, days: 100, cases: 1 });
    const text = JSON.stringify(tally);
    await tenant.transaction((tx) =>
      tx.execute(sql`insert into run_coverage (run_id, tally, size, outlines)
        select id, ${text}::text::json, ${text.length}, '[]' from runs`),
    );
    const { key } = await createApiKey(tenant, { name: "Bench", role: "viewer" });
    const headers = { authorization: `Bearer ${key}`, "content-type": "application/json" };
    const baseline = await timed("Reading the rows", () => tenant.transaction((tx) => tx.select().from(runCoverage)));
    const asked = await timed(`Adding up ${baseline.result.length} runs of ${text.length} bytes`, async () => {
      const response = await fetch(`${stack.url}/api/v1/coverage`, { method: "POST", headers, body: "{}" });
      return (await response.json()) as CoverageAnswer;
    });
    assert.equal(asked.result.runs, baseline.result.length);
    report("Adding up runs, over reading their rows", asked.millis / baseline.millis, { most: 2 });
  } finally {
    await stack.stop();
  }
}

async function searchLargestDictionary(tally: RunTally): Promise<void> {
  const baseline = await timed("Loading FIX 5.0 SP2", () => dictionaries.find("FIX_5_0_SP2"));
  const sum = new CoverageSum();
  sum.add({ id: "", name: "" }, tally, () => "FIX_5_0_SP2");
  const [dictionary] = (await sum.finish(outlineOf)).dictionaries;
  assert(dictionary);
  const { fields, values } = dictionary.totals;
  console.log(`  ${fields.total} fields and ${values.total} values, in ${JSON.stringify(dictionary).length} bytes`);
  let slowest = 0;
  for (const search of ["", "s", "party role broker", "nothing-has-this"]) {
    const { millis } = await timed(`Searching for "${search}"`, () => [
      ...new CoverageView(dictionary).select({ show: "never", search }),
    ]);
    slowest = Math.max(slowest, millis);
  }
  report("The slowest search, over loading the dictionary", slowest / baseline.millis, { most: 1 });
}

try {
  const tally = await countLargeRun();
  await searchLargestDictionary(tally);
  await addUpRuns(broadened(tally));
} finally {
  rmSync(folder, { recursive: true });
}
