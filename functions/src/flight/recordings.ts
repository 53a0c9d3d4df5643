import {
  type FlightDetails,
  type FlightRecording,
  MAX_FLIGHT_RECORDINGS,
  type NewFlightRecording,
  type Page,
  type PageQuery,
} from "@tarpon/shared/contracts";
import { and, desc, eq, getTableColumns, inArray, isNotNull, isNull, lt, max } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { only, type Sql } from "../db/database.ts";
import { flightRecordings, flightSamples, objects, runs } from "../db/schema/index.ts";
import { downloadUrl } from "../files/files.ts";
import { ApiError, found } from "../http/errors.ts";
import { BY_NUMBER, readCursor, toPage } from "../http/paging.ts";
import type { Tenant } from "../platform/platform.ts";
import { summonRunner } from "../runner/launching.ts";
import { ringRunner, usableRunner } from "../runner/runners.ts";
import { cancelHopeless, cancelWaiting, isOpenOf, removeRecordings } from "./rows.ts";

// Flight recordings, as a workspace's admins manage them.

const selectRecordings = (tx: Sql) =>
  tx
    .select({ ...getTableColumns(flightRecordings), file: objects })
    .from(flightRecordings)
    .leftJoin(objects, and(eq(objects.id, flightRecordings.objectId), isNull(objects.expiresAt)));
type Selected = Awaited<ReturnType<typeof selectRecordings>>[number];

const findRow = async (tx: Sql, id: string) =>
  found((await selectRecordings(tx).where(eq(flightRecordings.id, id)))[0], "flight recording");

function present(row: Selected): FlightRecording {
  const { id, number, state, seconds, stopRequested, note } = row;
  return {
    id,
    number,
    state,
    runner: { id: row.runnerId, name: row.runnerName },
    seconds,
    run: row.runNumber === null ? null : { id: row.runId, number: row.runNumber },
    stopRequested,
    note,
    profileBytes: row.file?.size ?? null,
    createdAt: row.createdAt.toISOString(),
    startedAt: row.startedAt?.toISOString() ?? null,
    finishedAt: row.finishedAt?.toISOString() ?? null,
  };
}

async function unfinishedRun(tx: Sql, id: string) {
  const { number, state, runnerId } = runs;
  const run = found((await tx.select({ number, state, runnerId }).from(runs).where(eq(runs.id, id)))[0], "run");
  if (run.state === "FINISHED") throw new ApiError("conflict", `Run ${run.number} has finished already.`);
  return run;
}

async function removeOldest(tx: Sql): Promise<void> {
  const { id, number, finishedAt } = flightRecordings;
  const ended = tx.select({ id }).from(flightRecordings).where(isNotNull(finishedAt)).orderBy(desc(number));
  await removeRecordings(tx, inArray(id, ended.offset(MAX_FLIGHT_RECORDINGS - 1)));
}

export async function orderRecording(tenant: Tenant, request: NewFlightRecording): Promise<FlightRecording> {
  const { seconds, runId } = request;
  const { runner, row } = await tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    await cancelHopeless(tx);
    const run = runId ? await unfinishedRun(tx, runId) : undefined;
    const runner = await usableRunner(tx, run?.runnerId ?? request.runnerId);
    const { id: runnerId, name: runnerName } = runner;
    if (seconds && runner.kind === "self-hosted" && !runner.processId) {
      throw new ApiError("conflict", `The runner "${runnerName}" is offline. Start it, or record its next run.`);
    }
    const [open] = await tx.select().from(flightRecordings).where(isOpenOf(runnerId));
    if (open) {
      throw new ApiError("conflict", `Recording ${open.number} of "${runnerName}" has not ended. Stop it first.`);
    }
    const { last } = only(await tx.select({ last: max(flightRecordings.number) }).from(flightRecordings));
    await removeOldest(tx);
    const values = { number: (last ?? 0) + 1, runnerId, runnerName, seconds, runId, runNumber: run?.number };
    const added = tx.insert(flightRecordings).values({ ...values, state: "WAITING" });
    return { runner, row: only(await added.returning()) };
  });
  if (seconds) await summonRunner(tenant, runner);
  else if (runner.processId) await ringRunner(tenant, runner.id);
  return present({ ...row, file: null });
}

export async function listRecordings(tenant: Tenant, query: PageQuery): Promise<Page<FlightRecording>> {
  const before = readCursor(query.cursor, BY_NUMBER);
  const rows = await tenant.transaction(async (tx) => {
    await cancelHopeless(tx);
    return selectRecordings(tx)
      .where(before ? lt(flightRecordings.number, before) : undefined)
      .orderBy(desc(flightRecordings.number))
      .limit(query.limit + 1);
  });
  return toPage(rows.map(present), query, ({ number }) => number);
}

export const findRecording = (tenant: Tenant, id: string): Promise<FlightDetails> =>
  tenant.transaction(async (tx) => {
    await cancelHopeless(tx);
    const row = await findRow(tx, id);
    const { sample, recordingId, position } = flightSamples;
    const samples = await tx.select({ sample }).from(flightSamples).where(eq(recordingId, id)).orderBy(position);
    return { ...present(row), samples: samples.map((each) => each.sample), profile: row.profile };
  });

/** Does nothing to one that has ended. */
export async function stopRecording(tenant: Tenant, id: string): Promise<FlightRecording> {
  const row = await tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    const isOpen = and(eq(flightRecordings.id, id), isNull(flightRecordings.finishedAt));
    await tx.update(flightRecordings).set({ stopRequested: true }).where(isOpen);
    await cancelWaiting(tx, isOpen, "It was stopped before it began.");
    return findRow(tx, id);
  });
  if (row.state === "RECORDING" && row.runnerId) await ringRunner(tenant, row.runnerId);
  return present(row);
}

export const deleteRecording = (tenant: Tenant, id: string): Promise<FlightRecording> =>
  tenant.transaction(async (tx) => {
    const row = await findRow(tx, id);
    if (await removeRecordings(tx, eq(flightRecordings.id, id))) return present(row);
    throw new ApiError("conflict", `Recording ${row.number} has not ended. Stop it first.`);
  });

export async function profileUrl(tenant: Tenant, id: string): Promise<string> {
  const { file, number, finishedAt } = await tenant.transaction((tx) => findRow(tx, id));
  if (file) return downloadUrl(tenant, file);
  throw new ApiError("conflict", `Recording ${number} has no profile${finishedAt ? "" : " until it ends"}.`);
}
