import { randomUUID } from "node:crypto";
import { type FlightEnd, type FlightOrder, type FlightSamples, MAX_FLIGHT_SAMPLES } from "@tarpon/shared/contracts";
import { objectKeys } from "@tarpon/shared/storage";
import { and, eq } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { fromNow, NOW, type Sql } from "../db/database.ts";
import { flightRecordings, flightSamples, objects, runs } from "../db/schema/index.ts";
import { ApiError, found } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import { checkQuota } from "../quotas/quotas.ts";
import { runnerOfProcess } from "../runner/processes.ts";
import type { RunnerRow } from "../runner/runners.ts";
import { cancelHopeless, cancelWaiting, expireProfiles, isOpenOf, type RecordingRow } from "./rows.ts";

// A recording's life on its runner.

const UPLOAD_SECONDS = 600;
const UNCONFIRMED_FILE_MILLIS = 3_600_000;

const isRow = ({ id }: RecordingRow) => eq(flightRecordings.id, id);

const orderOf = ({ id, seconds, runId, stopRequested: stop }: RecordingRow): FlightOrder => ({
  id,
  seconds,
  runId,
  stop,
});

interface Claiming {
  canRecord: boolean;
  /** The run that this claim hands over. */
  starting: { runId: string; runNumber: number } | null;
}

async function isDue(tx: Sql, { seconds, runId }: RecordingRow, { starting }: Claiming): Promise<boolean> {
  if (seconds) return true;
  if (!runId) return starting !== null;
  return (await tx.$count(runs, and(eq(runs.id, runId), eq(runs.state, "RUNNING")))) > 0;
}

/** What the runner should be recording. Expects the workspace locked. */
export async function flightOrderFor(tx: Sql, runner: RunnerRow, claiming: Claiming): Promise<FlightOrder | null> {
  const [open] = await tx.select().from(flightRecordings).where(isOpenOf(runner.id));
  if (open?.state !== "WAITING") return open ? orderOf(open) : null;
  // Its successor will take it.
  if (runner.isLeaving) return null;
  if (!claiming.canRecord) {
    await cancelWaiting(tx, isRow(open), `The runner (version ${runner.version}) is too old to record. Upgrade it.`);
    return null;
  }
  await cancelHopeless(tx);
  if (!(await isDue(tx, open, claiming))) return null;
  const run = open.seconds || open.runId ? null : claiming.starting;
  const [started] = await tx
    .update(flightRecordings)
    .set({ state: "RECORDING", startedAt: NOW, runId: run?.runId, runNumber: run?.runNumber })
    .where(and(isRow(open), eq(flightRecordings.state, "WAITING")))
    .returning();
  return started ? orderOf(started) : null;
}

interface RecordingAddress {
  runnerId: string;
  id: string;
}

async function ownRecording(tx: Sql, { runnerId, id }: RecordingAddress, processId: string): Promise<RecordingRow> {
  await lockWorkspace(tx);
  const isOwn = and(eq(flightRecordings.id, id), eq(flightRecordings.runnerId, runnerId));
  const row = found((await tx.select().from(flightRecordings).where(isOwn))[0], "flight recording");
  await runnerOfProcess(tx, runnerId, processId);
  return row;
}

async function insertSamples(tx: Sql, recordingId: string, { first, samples }: FlightSamples): Promise<void> {
  const rows = samples
    .slice(0, MAX_FLIGHT_SAMPLES - first)
    .map((sample, offset) => ({ recordingId, position: first + offset, sample }));
  if (rows.length > 0) await tx.insert(flightSamples).values(rows).onConflictDoNothing();
}

export const addSamples = (tenant: Tenant, address: RecordingAddress, batch: FlightSamples) =>
  tenant.transaction(async (tx) => {
    const row = await ownRecording(tx, address, batch.processId);
    if (row.state === "RECORDING") await insertSamples(tx, row.id, batch);
  });

/** Indexes the profile's file before it is written, and gives the URL to write it to. */
export async function reserveProfile(
  tenant: Tenant,
  address: RecordingAddress,
  { processId, size }: { processId: string; size: number },
): Promise<{ url: string }> {
  const { platform, workspaceId } = tenant;
  const id = randomUUID();
  const key = objectKeys.profile(workspaceId, id);
  await tenant.transaction(async (tx) => {
    const row = await ownRecording(tx, address, processId);
    if (row.state !== "RECORDING") throw new ApiError("conflict", `Recording ${row.number} is not under way.`);
    await expireProfiles(tx, [row]);
    await checkQuota(tx, "fileBytes", size);
    const file = { id, key, size, name: `recording-${row.number}.cpuprofile` };
    await tx.insert(objects).values({ ...file, kind: "profile", expiresAt: fromNow(UNCONFIRMED_FILE_MILLIS) });
    await tx.update(flightRecordings).set({ objectId: id }).where(isRow(row));
  });
  return { url: platform.publicUrl(await platform.storage.objects.uploadUrl(key, size, UPLOAD_SECONDS)) };
}

export const finishRecording = (tenant: Tenant, address: RecordingAddress, end: FlightEnd) =>
  tenant.transaction(async (tx) => {
    const row = await ownRecording(tx, address, end.processId);
    // The answer to an earlier finish was lost.
    if (row.state !== "RECORDING") return;
    await insertSamples(tx, row.id, end);
    if (end.isUploaded && row.objectId) {
      await tx.update(objects).set({ expiresAt: null }).where(eq(objects.id, row.objectId));
    }
    const state = end.isInterrupted ? "INTERRUPTED" : "FINISHED";
    const note = end.note?.replaceAll("\0", "");
    await tx.update(flightRecordings).set({ state, note, profile: end.profile, finishedAt: NOW }).where(isRow(row));
  });
