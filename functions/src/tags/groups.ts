import type { Page, PageQuery, TagGroup } from "@tarpon/shared/contracts";
import { count, eq, gt, type SQL } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { only, type Sql } from "../db/database.ts";
import { tagGroups, tags } from "../db/schema/index.ts";
import { ApiError, found } from "../http/errors.ts";
import { BY_NAME, readCursor, toPage } from "../http/paging.ts";
import { checkRoomForGroup, groupNamed } from "./registry.ts";

const selectGroups = (tx: Sql, condition: SQL | undefined) =>
  tx
    .select({ id: tagGroups.id, name: tagGroups.name, tags: count(tags.id) })
    .from(tagGroups)
    .leftJoin(tags, eq(tags.groupId, tagGroups.id))
    .where(condition)
    .groupBy(tagGroups.id)
    .orderBy(tagGroups.name);

export async function listGroups(tx: Sql, query: PageQuery): Promise<Page<TagGroup>> {
  const after = readCursor(query.cursor, BY_NAME);
  const groups = await selectGroups(tx, after === undefined ? undefined : gt(tagGroups.name, after)).limit(
    query.limit + 1,
  );
  return toPage(groups, query, ({ name }) => name);
}

export const findGroup = async (tx: Sql, id: string): Promise<TagGroup> =>
  found((await selectGroups(tx, eq(tagGroups.id, id)))[0], "group of tags");

async function checkNameIsFree(tx: Sql, name: string): Promise<void> {
  if (await groupNamed(tx, name)) throw new ApiError("conflict", `There is already a group named "${name}".`);
}

export async function createGroup(tx: Sql, name: string): Promise<TagGroup> {
  await lockWorkspace(tx);
  await checkNameIsFree(tx, name);
  await checkRoomForGroup(tx);
  return { id: only(await tx.insert(tagGroups).values({ name }).returning()).id, name, tags: 0 };
}

export async function renameGroup(tx: Sql, id: string, name: string): Promise<TagGroup> {
  await lockWorkspace(tx);
  const group = await findGroup(tx, id);
  if (name !== group.name) await checkNameIsFree(tx, name);
  await tx.update(tagGroups).set({ name }).where(eq(tagGroups.id, id));
  return { ...group, name };
}

/** Its tags stay, without a group. Gives its name. */
export async function deleteGroup(tx: Sql, id: string): Promise<string> {
  await lockWorkspace(tx);
  return found((await tx.delete(tagGroups).where(eq(tagGroups.id, id)).returning())[0], "group of tags").name;
}
