import type { Coverage } from "@tarpon/shared/contracts";
import { CoverageSum, TALLY_FORMAT } from "@tarpon/shared/coverage";
import { and, eq, inArray } from "drizzle-orm";
import { coverageOutlines, runCoverage } from "../db/schema/index.ts";
import type { Tenant } from "../platform/platform.ts";
import type { SelectedRun } from "./selection.ts";

const BATCH_BYTES = 2_000_000;
const BATCH_RUNS = 500;

function* batchesOf(selected: SelectedRun[]): Generator<SelectedRun[]> {
  let [batch, bytes] = [[] as SelectedRun[], 0];
  for (const run of selected) {
    batch.push(run);
    bytes += run.size;
    if (bytes < BATCH_BYTES && batch.length < BATCH_RUNS) continue;
    yield batch;
    [batch, bytes] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

async function addBatch(tenant: Tenant, sum: CoverageSum, batch: SelectedRun[]): Promise<void> {
  const ids = batch.filter(({ lacks }) => !lacks).map(({ id }) => id);
  const rows = await tenant.transaction((tx) => tx.select().from(runCoverage).where(inArray(runCoverage.runId, ids)));
  const byRun = new Map(rows.map((row) => [row.runId, row]));
  for (const { id, name, lacks } of batch) {
    const { tally, outlines = [] } = byRun.get(id) ?? {};
    if (tally?.format !== TALLY_FORMAT) sum.note(lacks ?? "unreadable", { id, name });
    else sum.add({ id, name }, tally, (wanted) => outlines.find(([dictionary]) => dictionary === wanted)?.[1]);
  }
}

/** Adds up the tallies that are kept. Once `isOutOfTime`, the older runs are declared as left out. */
export async function sumRuns(
  tenant: Tenant,
  { selected, more }: { selected: SelectedRun[]; more: number },
  isOutOfTime: () => boolean,
): Promise<Coverage> {
  const sum = new CoverageSum();
  for (const batch of batchesOf(selected)) {
    if (isOutOfTime()) for (const { id, name } of batch) sum.note("tooMany", { id, name });
    else await addBatch(tenant, sum, batch);
  }
  if (more > 0) sum.note("tooMany", undefined, more);
  return sum.finish(async (hash) => {
    const isIt = and(eq(coverageOutlines.hash, hash), eq(coverageOutlines.format, TALLY_FORMAT));
    const [row] = await tenant.transaction((tx) => tx.select().from(coverageOutlines).where(isIt));
    return row?.outline ?? null;
  });
}
