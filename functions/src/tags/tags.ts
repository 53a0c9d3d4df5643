import {
  MAX_RUN_TAGS,
  type NewTag,
  type Page,
  type RunTagChange,
  type Tag,
  type TagChange,
  type TagQuery,
} from "@tarpon/shared/contracts";
import { and, arrayContains, eq, gt, type SQL, sql } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { only, type Sql } from "../db/database.ts";
import { rowsOf, texts } from "../db/rows.ts";
import { runResults, runs, tagGroups, tags } from "../db/schema/index.ts";
import { hasWords } from "../db/search.ts";
import { ApiError, found } from "../http/errors.ts";
import { BY_NAME, readCursor, toPage } from "../http/paging.ts";
import { lockRun } from "../runs/runs.ts";
import { findGroup } from "./groups.ts";
import { checkRoomForTag, registerTags, unknownTags } from "./registry.ts";

async function selectTags(tx: Sql, condition: SQL | undefined, limit: number): Promise<Tag[]> {
  const rows = await tx
    .select({ id: tags.id, name: tags.name, group: { id: tagGroups.id, name: tagGroups.name } })
    .from(tags)
    .leftJoin(tagGroups, eq(tagGroups.id, tags.groupId))
    .where(condition)
    .orderBy(tags.name)
    .limit(limit);
  const uses = await rowsOf<{ tag: string; runs: number }>(
    tx,
    sql`select tag, count(*)::int as runs from (select unnest(tags) as tag from run_results) used
      where tag = any(${texts(rows.map(({ name }) => name))}) group by tag`,
  );
  const runsOf = new Map(uses.map(({ tag, runs }) => [tag, runs]));
  return rows.map((row) => ({ ...row, runs: runsOf.get(row.name) ?? 0 }));
}

export async function listTags(tx: Sql, query: TagQuery): Promise<Page<Tag>> {
  const after = readCursor(query.cursor, BY_NAME);
  const condition = and(
    after === undefined ? undefined : gt(tags.name, after),
    query.groupId ? eq(tags.groupId, query.groupId) : undefined,
    hasWords(tags.name, query.search),
  );
  return toPage(await selectTags(tx, condition, query.limit + 1), query, ({ name }) => name);
}

export const findTag = async (tx: Sql, id: string): Promise<Tag> =>
  found((await selectTags(tx, eq(tags.id, id), 1))[0], "tag");

async function checkNameIsFree(tx: Sql, name: string): Promise<void> {
  if ((await unknownTags(tx, [name])).length > 0) return;
  throw new ApiError("conflict", `There is already a tag named "${name}".`);
}

export async function createTag(tx: Sql, { name, groupId }: NewTag): Promise<Tag> {
  await lockWorkspace(tx);
  if (groupId) await findGroup(tx, groupId);
  await checkNameIsFree(tx, name);
  await checkRoomForTag(tx);
  return findTag(tx, only(await tx.insert(tags).values({ name, groupId }).returning()).id);
}

/** `runs` first: that waits for a run that is closing, whose result the second statement then sees. */
async function rewriteOnRuns(tx: Sql, name: string, rewritten: SQL): Promise<void> {
  for (const table of [runs, runResults]) {
    await tx
      .update(table)
      .set({ tags: rewritten })
      .where(arrayContains(table.tags, [name]));
  }
}

export async function changeTag(tx: Sql, id: string, change: TagChange): Promise<Tag> {
  await lockWorkspace(tx);
  const before = await findTag(tx, id);
  const { name = before.name, groupId = before.group?.id ?? null } = change;
  if (groupId) await findGroup(tx, groupId);
  if (name !== before.name) {
    await checkNameIsFree(tx, name);
    await rewriteOnRuns(tx, before.name, sql`array_replace(tags, ${before.name}::text, ${name}::text)`);
  }
  await tx.update(tags).set({ name, groupId }).where(eq(tags.id, id));
  return findTag(tx, id);
}

/** Takes it off every run. Gives its name. */
export async function deleteTag(tx: Sql, id: string): Promise<string> {
  await lockWorkspace(tx);
  const { name } = found((await tx.delete(tags).where(eq(tags.id, id)).returning())[0], "tag");
  await rewriteOnRuns(tx, name, sql`array_remove(tags, ${name}::text)`);
  return name;
}

export async function retagRun(tx: Sql, runId: string, { add, remove }: RunTagChange) {
  await lockWorkspace(tx);
  const run = await lockRun(tx, runId);
  const kept = [...new Set([...run.tags.filter((tag) => !remove.includes(tag)), ...add])];
  if (kept.length > Math.max(MAX_RUN_TAGS, run.tags.length)) {
    throw new ApiError(
      "limit_reached",
      `A run may have ${MAX_RUN_TAGS} tags, and run ${run.number} would have ${kept.length}.`,
    );
  }
  await registerTags(
    tx,
    add.map((name) => ({ name })),
  );
  await tx.update(runs).set({ tags: kept }).where(eq(runs.id, runId));
  await tx.update(runResults).set({ tags: kept }).where(eq(runResults.runId, runId));
  return { number: run.number, tags: kept };
}
