import { and, eq, isNull, lt } from "drizzle-orm";
import { runs } from "../db/schema/index.ts";
import { removeReports } from "../runs/removal.ts";
import type { Cleaner } from "./request.ts";

const RUNS_PER_BATCH = 100;

/** The run and its verdicts stay, for the statistics. */
export const cleanReports: Cleaner = async function* ({ tenant }, cutoff) {
  for (;;) {
    const count = await tenant.transaction(async (tx) => {
      const batch = await tx
        .select({ id: runs.id })
        .from(runs)
        .where(and(eq(runs.state, "FINISHED"), lt(runs.finishedAt, cutoff), isNull(runs.reportRemovedAt)))
        .limit(RUNS_PER_BATCH);
      return removeReports(
        tx,
        batch.map(({ id }) => id),
      );
    });
    if (count === 0) return;
    yield count;
  }
};
