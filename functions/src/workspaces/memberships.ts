import {
  idSchema,
  MAX_WORKSPACES_PER_USER,
  type Membership,
  type Page,
  type PageQuery,
} from "@tarpon/shared/contracts";
import { and, eq, sql } from "drizzle-orm";
import { z } from "zod";
import { members, workspaces } from "../db/schema/index.ts";
import { ApiError } from "../http/errors.ts";
import { readCursor, toPage } from "../http/paging.ts";
import type { Platform } from "../platform/platform.ts";

const BY_NAME_AND_ID = z.tuple([z.string().regex(/^[^\0]*$/), idSchema]);

export async function listMemberships(
  { database }: Platform,
  userId: string,
  query: PageQuery,
): Promise<Page<Membership>> {
  const after = readCursor(query.cursor, BY_NAME_AND_ID);
  const rows = await database
    .select({ id: workspaces.id, name: workspaces.name, role: members.role })
    .from(members)
    .innerJoin(workspaces, eq(workspaces.id, members.workspaceId))
    .where(
      and(
        eq(members.userId, userId),
        after && sql`(${workspaces.name}, ${workspaces.id}) > (${after[0]}, ${after[1]})`,
      ),
    )
    .orderBy(workspaces.name, workspaces.id)
    .limit(query.limit + 1);
  return toPage(rows, query, ({ name, id }) => [name, id]);
}

export async function checkRoomForWorkspace({ database }: Platform, userId: string): Promise<void> {
  if ((await database.$count(members, eq(members.userId, userId))) < MAX_WORKSPACES_PER_USER) return;
  throw new ApiError("limit_reached", `A user may be in ${MAX_WORKSPACES_PER_USER} workspaces. Leave one first.`);
}
