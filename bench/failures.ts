// Groups the failures of a Big Button in which every case failed, beside fetching its cases and grouping those.
// Usage: node bench/run.mjs failures [SCRIPTS CASES]. DATABASE_URL applies.
import assert from "node:assert";
import { groupFailures } from "@tarpon/shared/analysis";
import { caseSummarySchema, failuresSchema } from "@tarpon/shared/contracts";
import { textFile, zip } from "@tarpon/shared/files";
import type { CaseSummary } from "@tarpon/shared/report";
import { eq } from "drizzle-orm";
import { listAll } from "../cli/src/remote/connect.ts";
import { only } from "../functions/src/db/database.ts";
import { runCases, workspaces } from "../functions/src/db/schema/index.ts";
import { MAX_UNKEYED_CASES } from "../functions/src/failures/failures.ts";
import { tenantOf } from "../functions/src/platform/platform.ts";
import { recordCases } from "../functions/src/runs/results.ts";
import { median, report } from "./support/measure.ts";
import { startPlatform } from "./support/platform.ts";

const [scripts = 25, cases = 2000] = process.argv.slice(2).map(Number);
const PROBLEMS = 40;

const platform = await startPlatform();
const name = `Failures ${Date.now()}`;
const workspace = await platform.addWorkspace(name);
const { database } = platform.stack.platform;
const { id: workspaceId } = only(await database.select().from(workspaces).where(eq(workspaces.name, name)));
const tenant = tenantOf(platform.stack.platform, workspaceId);

const rows = ["item,name,path", "Executor List", "Executor,one", "Script List,all"];
const library = zip([
  textFile("library.csv", [...rows, ...Array(scripts).fill("Script,,fail.csv")].join("\n")),
  textFile("fail.csv", "#action,firstArg,secondArg\nTest case start\nCompare,1,2\nTest case end"),
]);
const { id, lists } = await workspace.runLibrary(await workspace.saveLibrary(library), 100);
const runIds = lists.flatMap((list) => list.scripts.flatMap(({ runId }) => runId ?? []));

/** Each run's one real case is copied, with a cause of its own. */
function copyOf(first: CaseSummary, order: number): CaseSummary {
  const signature = `ExecutionReport on "buyer" differs in Field${order % (PROBLEMS - 1)}.`;
  const sentence = `The ExecutionReport came, but a field is ${order} instead of 90.`;
  return {
    ...first,
    order,
    id: `T${order}`,
    failure: { reason: sentence, cause: { kind: "differs", signature, sentence } },
  };
}

for (const runId of runIds) {
  await tenant.transaction(async (tx) => {
    const { summary } = only(await tx.select().from(runCases).where(eq(runCases.runId, runId)));
    await recordCases(
      tx,
      runId,
      Array.from({ length: cases - 1 }, (_, index) => copyOf(summary, index + 2)),
    );
  });
}

async function secondsOf(work: () => Promise<void>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

const grouped =
  (ungroupedCases = 0) =>
  async () => {
    const failures = await workspace.get(`/big-buttons/${id}/failures`, failuresSchema);
    assert.deepEqual(
      [failures.failedCases, failures.groupCount, failures.ungroupedCases],
      [scripts * cases, PROBLEMS, ungroupedCases],
    );
  };

const seconds = median([await secondsOf(grouped()), await secondsOf(grouped()), await secondsOf(grouped())]);
const baseline = await secondsOf(async () => {
  const all: CaseSummary[][] = [];
  for (const runId of runIds) all.push(await listAll(workspace.api, `/runs/${runId}/cases`, caseSummarySchema));
  assert.equal(groupFailures(all.flat()).length, PROBLEMS);
});
await tenant.transaction((tx) => tx.update(runCases).set({ problem: null }));
const older = await secondsOf(grouped(Math.max(0, scripts * cases - MAX_UNKEYED_CASES)));

console.log(`${scripts * cases} failed cases: ${seconds.toFixed(2)} s; fetching them all: ${baseline.toFixed(2)} s`);
console.log(`As an older release stored them: ${older.toFixed(2)} s`);
report("Times sooner than fetching every case", baseline / seconds, { least: 5 });
await platform.stop();
