import { and, eq, isNull, lt } from "drizzle-orm";
import { countBeforeCleanup } from "../coverage/before-removal.ts";
import { runs } from "../db/schema/index.ts";
import { removeReports } from "../runs/removal.ts";
import type { Cleaner } from "./request.ts";

const RUNS_PER_BATCH = 100;

/** The run, its verdicts and its coverage stay, for the statistics. */
export const cleanReports: Cleaner = async function* (turn, cutoff) {
  const isOld = and(eq(runs.state, "FINISHED"), lt(runs.finishedAt, cutoff), isNull(runs.reportRemovedAt));
  for (;;) {
    const batch = await turn.tenant.transaction((tx) =>
      tx.select({ id: runs.id }).from(runs).where(isOld).orderBy(runs.number).limit(RUNS_PER_BATCH),
    );
    const ids = batch.map(({ id }) => id);
    if (ids.length === 0) return;
    yield* countBeforeCleanup(turn, ids);
    yield await turn.tenant.transaction((tx) => removeReports(tx, ids));
  }
};
