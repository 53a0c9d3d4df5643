import { inArray, lt } from "drizzle-orm";
import { flightRecordings, runnerLogs, serviceEvents, serviceLogs } from "../db/schema/index.ts";
import { removeRecordings } from "../flight/rows.ts";
import type { Turn } from "../jobs/turn.ts";
import type { Cleaner } from "./request.ts";

const ROWS_PER_BATCH = 5000;

async function* removeLines(
  { tenant }: Turn,
  table: typeof serviceEvents | typeof serviceLogs | typeof runnerLogs,
  cutoff: Date,
) {
  for (;;) {
    const removed = await tenant.transaction((tx) => {
      const batch = tx
        .select({ position: table.position })
        .from(table)
        .where(lt(table.at, cutoff))
        .limit(ROWS_PER_BATCH);
      return tx.delete(table).where(inArray(table.position, batch)).returning({ position: table.position });
    });
    if (removed.length === 0) return;
    yield removed.length;
  }
}

export const cleanEvents: Cleaner = (turn, cutoff) => removeLines(turn, serviceEvents, cutoff);

export const cleanLogs: Cleaner = async function* (turn, cutoff) {
  yield* removeLines(turn, serviceLogs, cutoff);
  yield* removeLines(turn, runnerLogs, cutoff);
  // Left out of the count, which is of lines.
  await turn.tenant.transaction((tx) => removeRecordings(tx, lt(flightRecordings.finishedAt, cutoff)));
};
