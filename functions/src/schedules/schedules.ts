import {
  MAX_SCHEDULES,
  type NewSchedule,
  type Page,
  type PageQuery,
  type Schedule,
  type ScheduleChange,
} from "@tarpon/shared/contracts";
import { and, eq, gt, ne, type SQL } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { presentBigButton } from "../big-button/big-buttons.ts";
import { only, type Sql } from "../db/database.ts";
import { bigButtons, libraries, schedules } from "../db/schema/index.ts";
import { ApiError, found } from "../http/errors.ts";
import { BY_NAME, readCursor, toPage } from "../http/paging.ts";
import type { Caller } from "../http/routing.ts";
import { isListed } from "../libraries/libraries.ts";
import type { Tenant } from "../platform/platform.ts";
import { dueTimesOf, inWords, timesAfter } from "./timing.ts";

export type ScheduleRow = typeof schedules.$inferSelect;

/** The first is the stored one, which lies in the past until a sweeper has come. */
const nextTimesOf = ({ dueAt, ...timing }: ScheduleRow) =>
  dueAt
    ? [dueAt.toISOString(), ...dueTimesOf(timing, new Date(Math.max(+dueAt, Date.now()))).nextTimes.slice(0, -1)]
    : [];

async function selectSchedules(tx: Sql, which: SQL | undefined, most: number): Promise<Schedule[]> {
  const rows = await tx
    .select({ row: schedules, last: bigButtons })
    .from(schedules)
    .leftJoin(bigButtons, eq(bigButtons.id, schedules.lastBigButtonId))
    .where(which)
    .orderBy(schedules.name)
    .limit(most);
  return rows.map(({ row, last }) => ({
    id: row.id,
    name: row.name,
    library: { id: row.libraryId, name: row.libraryName },
    cron: row.cron,
    timeZone: row.timeZone,
    tags: row.tags,
    cleanup: row.cleanup,
    enabled: row.dueAt !== null,
    description: inWords(row.cron),
    nextTimes: nextTimesOf(row),
    lastDueAt: row.lastDueAt?.toISOString() ?? null,
    fault: row.fault,
    lastBigButton: last && presentBigButton(last),
    createdBy: row.createdBy,
  }));
}

export const findSchedule = async (tx: Sql, id: string) =>
  found((await selectSchedules(tx, eq(schedules.id, id), 1))[0], "schedule");

export async function listSchedules(tenant: Tenant, query: PageQuery): Promise<Page<Schedule>> {
  const after = readCursor(query.cursor, BY_NAME);
  const isLater = after ? gt(schedules.name, after) : undefined;
  return toPage(
    await tenant.transaction((tx) => selectSchedules(tx, isLater, query.limit + 1)),
    query,
    ({ name }) => name,
  );
}

/** Else a tester could have an admin's cleanup done at will. */
function refuseCleanup({ role }: Caller, cleanup: readonly string[]): void {
  if (cleanup.length > 0 && role !== "admin") {
    throw new ApiError("forbidden", `A schedule that cleans up needs the admin role, and yours is ${role}.`);
  }
}

async function libraryNameOf(tx: Sql, id: string): Promise<string> {
  const rows = await tx
    .select()
    .from(libraries)
    .where(and(eq(libraries.id, id), isListed))
    .for("key share");
  return found(rows[0], "library").name;
}

async function refuseTakenName(tx: Sql, name: string, ownId?: string): Promise<void> {
  if (await tx.$count(schedules, and(eq(schedules.name, name), ownId ? ne(schedules.id, ownId) : undefined))) {
    throw new ApiError("conflict", `There is already a schedule named ${name}.`);
  }
}

export function createSchedule(
  tenant: Tenant,
  caller: Caller,
  { enabled, ...schedule }: NewSchedule,
): Promise<Schedule> {
  refuseCleanup(caller, schedule.cleanup);
  const [next] = timesAfter(schedule, new Date());
  return tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    const libraryName = await libraryNameOf(tx, schedule.libraryId);
    await refuseTakenName(tx, schedule.name);
    if ((await tx.$count(schedules)) >= MAX_SCHEDULES) {
      throw new ApiError("limit_reached", `A workspace may have ${MAX_SCHEDULES} schedules. Delete one first.`);
    }
    const values = { ...schedule, libraryName, dueAt: enabled ? next : null, createdBy: caller.actor.name };
    return findSchedule(tx, only(await tx.insert(schedules).values(values).returning()).id);
  });
}

export function changeSchedule(tenant: Tenant, caller: Caller, id: string, change: ScheduleChange): Promise<Schedule> {
  const { enabled, ...fields } = change;
  return tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    const before = found((await tx.select().from(schedules).where(eq(schedules.id, id)).for("update"))[0], "schedule");
    const after = { ...before, ...fields };
    const onlySwitchesOff = enabled === false && Object.keys(fields).length === 0;
    if (!onlySwitchesOff) refuseCleanup(caller, after.cleanup);
    if (fields.name) await refuseTakenName(tx, fields.name, id);
    const libraryName = fields.libraryId ? await libraryNameOf(tx, fields.libraryId) : before.libraryName;
    const [next] = timesAfter(after, new Date());
    const isOn = enabled ?? before.dueAt !== null;
    // Any other change leaves a time that is due now to be acted on.
    const isRetimed = !isOn || !before.dueAt || after.cron !== before.cron || after.timeZone !== before.timeZone;
    const timing = isRetimed && { dueAt: isOn ? next : null, heldUntil: null, tries: 0 };
    await tx
      .update(schedules)
      .set({ ...fields, libraryName, ...timing })
      .where(eq(schedules.id, id));
    return findSchedule(tx, id);
  });
}

/** Gives its name. */
export const deleteSchedule = (tenant: Tenant, id: string): Promise<string> =>
  tenant.transaction(
    async (tx) => found((await tx.delete(schedules).where(eq(schedules.id, id)).returning())[0], "schedule").name,
  );
