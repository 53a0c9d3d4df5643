import { and, eq, inArray, isNotNull, isNull, type SQL, sql } from "drizzle-orm";
import { NOW, type Sql } from "../db/database.ts";
import { flightRecordings, objects } from "../db/schema/index.ts";

export type RecordingRow = typeof flightRecordings.$inferSelect;

/** A timed recording that starts later than this would not show what it was asked to. */
const WAIT_MINUTES = 15;
const WAIT_INTERVAL = sql.raw(`interval '${WAIT_MINUTES} minutes'`);

/** For a query of `runners`. One that waits for a run needs no process until that run does. */
export const hasRecordingToMake = sql<boolean>`exists (select 1 from flight_recordings flight
  where flight.runner_id = runners.id and flight.finished_at is null
    and (flight.state = 'RECORDING' or (flight.seconds is not null and flight.created_at > now() - ${WAIT_INTERVAL})))`;

export const isOpenOf = (runnerId: string) =>
  and(eq(flightRecordings.runnerId, runnerId), isNull(flightRecordings.finishedAt));

const endWhere = (tx: Sql, from: RecordingRow["state"], which: SQL | undefined, note: string) =>
  tx
    .update(flightRecordings)
    .set({ state: from === "WAITING" ? "NOT_STARTED" : "INTERRUPTED", note, finishedAt: NOW })
    .where(and(eq(flightRecordings.state, from), which));

export const cancelWaiting = (tx: Sql, which: SQL | undefined, note: string) => endWhere(tx, "WAITING", which, note);

export const interruptRecording = (tx: Sql, runnerId: string, why: string) =>
  endWhere(tx, "RECORDING", isOpenOf(runnerId), `${why} The samples so far are kept, but the profile is lost.`);

/** Ends those that can no longer start. It is done before they are read, so no sweeper need wake for it. */
export async function cancelHopeless(tx: Sql): Promise<void> {
  const { seconds, createdAt, runId, runNumber } = flightRecordings;
  const isOverdue = sql`${seconds} is not null and ${createdAt} <= now() - ${WAIT_INTERVAL}`;
  await cancelWaiting(tx, isOverdue, `The runner did not come within ${WAIT_MINUTES} minutes.`);
  const hasLostRun = sql`${runNumber} is not null
    and not exists (select 1 from runs where runs.id = ${runId} and runs.state <> 'FINISHED')`;
  await cancelWaiting(tx, hasLostRun, "The run ended before the recording could begin.");
  await cancelWaiting(tx, isNull(flightRecordings.runnerId), "Its runner was deleted.");
}

/** The sweeper then removes their files. */
export async function expireProfiles(tx: Sql, rows: Pick<RecordingRow, "objectId">[]): Promise<void> {
  const ids = rows.flatMap(({ objectId }) => objectId ?? []);
  if (ids.length > 0) await tx.update(objects).set({ expiresAt: NOW }).where(inArray(objects.id, ids));
}

/** Of those that have ended. Returns how many went. */
export async function removeRecordings(tx: Sql, which: SQL): Promise<number> {
  const removed = await tx
    .delete(flightRecordings)
    .where(and(which, isNotNull(flightRecordings.finishedAt)))
    .returning({ objectId: flightRecordings.objectId });
  await expireProfiles(tx, removed);
  return removed.length;
}
