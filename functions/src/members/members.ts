import type { Member, Page, PageQuery, Role } from "@tarpon/shared/contracts";
import { and, eq, gt, type SQL } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import type { Sql } from "../db/database.ts";
import { members, users } from "../db/schema/index.ts";
import { ApiError, found } from "../http/errors.ts";
import { BY_EMAIL, readCursor, toPage } from "../http/paging.ts";
import { withdrawInvitationsBy } from "../invitations/invitations.ts";
import type { Tenant } from "../platform/platform.ts";

/** Outside the tenant's transaction, which may not read the accounts. Only here are the two joined. */
async function selectMembers({ platform, workspaceId }: Tenant, which: SQL | undefined, limit = 1): Promise<Member[]> {
  const rows = await platform.database
    .select({ id: users.id, name: users.name, email: users.email, role: members.role, joinedAt: members.createdAt })
    .from(members)
    .innerJoin(users, eq(users.id, members.userId))
    .where(and(eq(members.workspaceId, workspaceId), which))
    .orderBy(users.email)
    .limit(limit);
  return rows.map((row) => ({ ...row, joinedAt: row.joinedAt.toISOString() }));
}

export async function listMembers(tenant: Tenant, query: PageQuery): Promise<Page<Member>> {
  const after = readCursor(query.cursor, BY_EMAIL);
  const rows = await selectMembers(tenant, after ? gt(users.email, after) : undefined, query.limit + 1);
  return toPage(rows, query, ({ email }) => email);
}

export const findMember = async (tenant: Tenant, id: string) =>
  found((await selectMembers(tenant, eq(users.id, id)))[0], "member");

export const hasMember = async (tenant: Tenant, email: string) =>
  (await selectMembers(tenant, eq(users.email, email))).length > 0;

/** Under the workspace's lock, so that two admins cannot each step down in the belief that the other stays. */
async function stepDown(tx: Sql, userId: string): Promise<void> {
  await lockWorkspace(tx);
  const admins = await tx.select({ id: members.userId }).from(members).where(eq(members.role, "admin"));
  if (admins.length === 1 && admins[0]?.id === userId) {
    throw new ApiError("conflict", "A workspace cannot lose its last admin. Make another member an admin first.");
  }
  await withdrawInvitationsBy(tx, userId);
}

export async function changeRole(tx: Sql, userId: string, role: Role): Promise<void> {
  if (role !== "admin") await stepDown(tx, userId);
  const [row] = await tx.update(members).set({ role }).where(eq(members.userId, userId)).returning();
  found(row, "member");
}

export async function removeMember(tx: Sql, userId: string): Promise<void> {
  await stepDown(tx, userId);
  const [row] = await tx.delete(members).where(eq(members.userId, userId)).returning();
  found(row, "member");
}
