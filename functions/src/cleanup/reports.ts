import { and, eq, inArray, isNull, lt, sql } from "drizzle-orm";
import { NOW } from "../db/database.ts";
import { objects, runFiles, runs } from "../db/schema/index.ts";
import type { Cleaner } from "./request.ts";

const RUNS_PER_BATCH = 100;

/** The run and its verdicts stay, for the statistics. Its objects expire, and the sweeper takes them out of S3. */
export const cleanReports: Cleaner = async function* ({ tenant }, cutoff) {
  for (;;) {
    const count = await tenant.transaction(async (tx) => {
      const batch = tx
        .select({ id: runs.id })
        .from(runs)
        .where(and(eq(runs.state, "FINISHED"), lt(runs.finishedAt, cutoff), isNull(runs.reportRemovedAt)))
        .limit(RUNS_PER_BATCH);
      const marked = await tx
        .update(runs)
        .set({ reportRemovedAt: NOW })
        .where(inArray(runs.id, batch))
        .returning({ id: runs.id });
      const ids = marked.map(({ id }) => id);
      // One that is being rendered expires already, and late enough for its writer to end.
      await tx
        .update(objects)
        .set({ expiresAt: sql`coalesce(${objects.expiresAt}, now())` })
        .where(inArray(objects.runId, ids));
      await tx.delete(runFiles).where(inArray(runFiles.runId, ids));
      return ids.length;
    });
    if (count === 0) return;
    yield count;
  }
};
