import type { CaseRun, HistoryRun } from "@tarpon/shared/contracts";
import { rowsOf } from "../../db/rows.ts";
import type { Tenant } from "../../platform/platform.ts";
import { reading } from "../filter.ts";
import { type RunChoice, rankCasesOfRuns, rankRuns } from "../history.ts";
import type { Ranking } from "../ranking.ts";

const BATCH = 500;

/** The list is fixed at the start, and no transaction stays open while a batch is written out. */
async function* batchesOf<Row, Item>(tenant: Tenant, ranking: Ranking<Row, Item>): AsyncGenerator<Item[]> {
  const rows = await reading(tenant, (tx) => rowsOf<Row>(tx, ranking.query));
  for (let from = 0; from < rows.length; from += BATCH) {
    yield await reading(tenant, async (tx) => ranking.describe(tx, rows.slice(from, from + BATCH)));
  }
}

export async function* itemsOf<Row, Item>(tenant: Tenant, ranking: Ranking<Row, Item>): AsyncGenerator<Item> {
  for await (const batch of batchesOf(tenant, ranking)) yield* batch;
}

export interface HistoryLine {
  run: HistoryRun;
  /** Absent from the run's own line. */
  testCase?: CaseRun;
}

/** Each run, followed by its cases. */
export async function* walkHistory(tenant: Tenant, choice: RunChoice, withCases = true): AsyncGenerator<HistoryLine> {
  for await (const runs of batchesOf(tenant, rankRuns(choice))) {
    const numbers = withCases ? runs.map(({ number }) => number) : [];
    const cases = itemsOf(tenant, rankCasesOfRuns(numbers, choice.order ?? "natural"));
    let next = await cases.next();
    for (const run of runs) {
      yield { run };
      for (; !next.done && next.value.run.number === run.number; next = await cases.next()) {
        yield { run, testCase: next.value };
      }
    }
  }
}
