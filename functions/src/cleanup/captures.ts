import { CAPTURE_FILE } from "@tarpon/shared/contracts";
import { and, eq, inArray, isNull, lt } from "drizzle-orm";
import { NOW } from "../db/database.ts";
import { objects, runs } from "../db/schema/index.ts";
import type { Cleaner } from "./request.ts";

const RUNS_PER_BATCH = 100;

/** The reports stay. The parts and the joined file expire, and the sweeper takes them out of S3. */
export const cleanCaptures: Cleaner = async function* ({ tenant }, cutoff) {
  const isPart = eq(objects.kind, "capture");
  const isJoined = and(eq(objects.kind, "report"), eq(objects.name, CAPTURE_FILE));
  for (;;) {
    const count = await tenant.transaction(async (tx) => {
      const batch = await tx
        .selectDistinct({ id: runs.id })
        .from(objects)
        .innerJoin(runs, eq(runs.id, objects.runId))
        .where(and(isPart, isNull(objects.expiresAt), eq(runs.state, "FINISHED"), lt(runs.finishedAt, cutoff)))
        .limit(RUNS_PER_BATCH);
      const ids = batch.map(({ id }) => id);
      // The parts first: a join that is ending holds one of them, and its file is then found too.
      for (const which of [isPart, isJoined]) {
        await tx
          .update(objects)
          .set({ expiresAt: NOW })
          .where(and(inArray(objects.runId, ids), which, isNull(objects.expiresAt)));
      }
      return ids.length;
    });
    if (count === 0) return;
    yield count;
  }
};
