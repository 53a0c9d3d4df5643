import { MAX_TAG_GROUPS, MAX_TAGS } from "@tarpon/shared/contracts";
import { eq, sql } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import type { Sql } from "../db/database.ts";
import { texts } from "../db/rows.ts";
import { tagGroups, tags } from "../db/schema/index.ts";
import { ApiError } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";

// Whoever changes tags holds the workspace's lock, so that no run takes a name while it is being replaced.

/** Adds what is new, groups included, and refuses nothing. A tag that is in a group already stays there. */
export async function registerTags(tx: Sql, wanted: readonly { name: string; group?: string | null }[]): Promise<void> {
  if (wanted.length === 0) return;
  await lockWorkspace(tx);
  const given = sql`unnest(${texts(wanted.map(({ name }) => name))}, ${texts(wanted.map(({ group }) => group || null))})
    as given (tag_name, group_name)`;
  if (wanted.some(({ group }) => group)) {
    await tx.execute(sql`insert into tag_groups (name)
      select distinct group_name from ${given} where group_name is not null on conflict do nothing`);
  }
  await tx.execute(sql`insert into tags (name, group_id)
    select distinct on (tag_name) tag_name, g.id from ${given} left join tag_groups g on g.name = group_name
    order by tag_name, group_name
    on conflict (workspace_id, name) do update set group_id = excluded.group_id
    where tags.group_id is null and excluded.group_id is not null`);
}

export async function unknownTags(tx: Sql, names: readonly string[]): Promise<string[]> {
  const rows = await tx
    .select({ name: tags.name })
    .from(tags)
    .where(sql`${tags.name} = any(${texts(names)})`);
  const known = new Set(rows.map(({ name }) => name));
  return names.filter((name) => !known.has(name));
}

export async function checkRoomForTag(tx: Sql): Promise<void> {
  if ((await tx.$count(tags)) < MAX_TAGS) return;
  throw new ApiError("limit_reached", `A workspace may have ${MAX_TAGS} tags. Delete one first.`);
}

export async function checkRoomForGroup(tx: Sql): Promise<void> {
  if ((await tx.$count(tagGroups)) < MAX_TAG_GROUPS) return;
  throw new ApiError("limit_reached", `A workspace may have ${MAX_TAG_GROUPS} groups of tags. Delete one first.`);
}

export const groupNamed = async (tx: Sql, name: string) =>
  (await tx.select().from(tagGroups).where(eq(tagGroups.name, name)))[0];

export const noSuchGroup = (name: string) => new ApiError("not_found", `There is no group of tags named "${name}".`);

/** May be repeated. The group must exist. */
export const registerTag = (tenant: Tenant, name: string, group?: string) =>
  tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    if (group && !(await groupNamed(tx, group))) throw noSuchGroup(group);
    if ((await unknownTags(tx, [name])).length > 0) await checkRoomForTag(tx);
    await registerTags(tx, [{ name, group }]);
  });

/** May be repeated. */
export const registerGroup = (tenant: Tenant, name: string) =>
  tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    if (await groupNamed(tx, name)) return;
    await checkRoomForGroup(tx);
    await tx.insert(tagGroups).values({ name });
  });
