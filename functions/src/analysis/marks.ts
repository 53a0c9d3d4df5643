import { MAX_MARKS, type Mark } from "@tarpon/shared/contracts";
import { formatCount } from "@tarpon/shared/report";
import { and, eq, or, type SQL } from "drizzle-orm";
import { marks } from "../db/schema/index.ts";
import { ApiError } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import { findRunRow } from "../runs/runs.ts";
import type { Choice, Failures } from "./failures.ts";
import { changeMarks } from "./model.ts";

const { order, action, row, messageId, markedBy, markedAt } = marks;
const SHOWN = { order, action, row, messageId, markedBy, markedAt };

const present = (mark: Omit<Mark, "markedAt"> & { markedAt: Date }): Mark => ({
  ...mark,
  markedAt: mark.markedAt.toISOString(),
});

export const isAt = (runId: string, place: Omit<Choice, "messageId">) =>
  and(eq(marks.runId, runId), eq(order, place.order), eq(action, place.action));

export const marksOfRun = (tenant: Tenant, runId: string): Promise<Mark[]> =>
  tenant.transaction(async (tx) => {
    await findRunRow(tx, runId);
    return (await tx.select(SHOWN).from(marks).where(eq(marks.runId, runId)).orderBy(order, action)).map(present);
  });

/** All or none. Each takes the place of its action's earlier mark. */
export async function setMarks(tenant: Tenant, failures: Failures, choices: Choice[], by: string): Promise<Mark[]> {
  const { id: runId, number: runNumber, matrix } = failures.run;
  const rows = new Map<string, typeof marks.$inferInsert>();
  for (const choice of choices) {
    const lesson = await failures.lessonOf(choice);
    rows.set(`${choice.order} ${choice.action}`, {
      runId,
      runNumber,
      matrixName: matrix.name,
      ...choice,
      ...lesson,
      markedBy: by,
    });
  }
  if (rows.size === 0) return [];
  const saved = await changeMarks(tenant, async (tx) => {
    await tx.delete(marks).where(or(...choices.map((choice) => isAt(runId, choice))));
    if ((await tx.$count(marks)) + rows.size > MAX_MARKS) {
      const advice = "An admin can download them, and clean up the old ones.";
      throw new ApiError("limit_reached", `A workspace may have ${formatCount(MAX_MARKS)} marks. ${advice}`);
    }
    return tx
      .insert(marks)
      .values([...rows.values()])
      .returning(SHOWN);
  });
  return saved.map(present);
}

/** All of the workspace's, without `which`. Gives how many there were. */
export const removeMarks = async (tenant: Tenant, which?: SQL): Promise<number> =>
  (await changeMarks(tenant, (tx) => tx.delete(marks).where(which).returning({ order }))).length;

/** Needs no report, so a mark can be taken back after a cleanup. */
export async function unmark(tenant: Tenant, runId: string, place: Omit<Choice, "messageId">): Promise<void> {
  await tenant.transaction((tx) => findRunRow(tx, runId));
  await removeMarks(tenant, isAt(runId, place));
}
