import { and, eq, isNull, not, sql } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { only, type Sql } from "../db/database.ts";
import { runners } from "../db/schema/index.ts";
import { type Platform, tenantOf } from "../platform/platform.ts";
import { isHeldByBigButton, type RunnerRow } from "./runners.ts";

// Hosted runners besides the default one, each named for the executor that has it.

const isSpare = and(eq(runners.isTemporary, true), not(isHeldByBigButton));

/** A spare one is renamed before another is added, since its process may still be up. Expects the workspace locked. */
export async function takeTemporaryRunners(tx: Sql, names: string[]): Promise<RunnerRow[]> {
  const all = await tx.select().from(runners).where(isSpare).orderBy(sql`${runners.processId} nulls last`);
  const others = all.filter(({ name }) => !names.includes(name));
  const taken = all.filter(({ name }) => names.includes(name));
  for (const name of names.filter((name) => !taken.some((runner) => runner.name === name))) {
    const spare = others.shift();
    const saved = spare
      ? tx.update(runners).set({ name }).where(eq(runners.id, spare.id)).returning()
      : tx.insert(runners).values({ name, kind: "hosted", isTemporary: true }).returning();
    taken.push(only(await saved));
  }
  return taken;
}

/** So that a self-hosted runner can have the name. */
export const freeName = (tx: Sql, name: string) =>
  tx
    .update(runners)
    .set({ name: sql`${runners.id}::text` })
    .where(and(isSpare, eq(runners.name, name)));

/** A hosted runner's process ends by itself when it has been idle. Its row and its queue then go too. */
export async function removeIdleRunners(platform: Platform): Promise<void> {
  const hasNoRun = sql`not exists (select 1 from runs where runner_id = runners.id and state <> 'FINISHED')`;
  const isIdle = and(isSpare, isNull(runners.processId), isNull(runners.startingSince), hasNoRun);
  for (const { id: runnerId, workspaceId } of await platform.database.select().from(runners).where(isIdle)) {
    const removed = await tenantOf(platform, workspaceId).transaction(async (tx) => {
      await lockWorkspace(tx);
      return tx
        .delete(runners)
        .where(and(eq(runners.id, runnerId), isIdle))
        .returning({ id: runners.id });
    });
    if (removed.length > 0) await platform.storage.doorbell.uninstall({ workspaceId, runnerId });
  }
}
