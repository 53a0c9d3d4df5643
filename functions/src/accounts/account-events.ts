import type { Actor } from "@tarpon/shared/contracts";
import { eq } from "drizzle-orm";
import type { Context } from "hono";
import { type AuditEntry, recordAudit } from "../audit/audit-log.ts";
import { originOfRequest } from "../audit/requests.ts";
import { members, users } from "../db/schema/index.ts";
import type { ApiEnv, User } from "../http/routing.ts";
import { type Platform, tenantOf } from "../platform/platform.ts";

export const actorOf = ({ id, email }: Pick<User, "id" | "email">): Actor => ({ kind: "user", id, name: email });

/** Who made the request, and from where, for an entry in the audit log. */
export const doneBy = (c: Context<ApiEnv>, user: User) => ({ actor: actorOf(user), ...originOfRequest(c) });
export type DoneBy = ReturnType<typeof doneBy>;

export async function auditIn(platform: Platform, workspaceId: string, entry: AuditEntry): Promise<void> {
  await tenantOf(platform, workspaceId).transaction((tx) => recordAudit(tx, entry));
}

/** What befalls an account concerns every workspace that it can open. */
export async function auditAccount(platform: Platform, email: string, entry: AuditEntry): Promise<void> {
  const memberships = await platform.database
    .select({ id: users.id, workspaceId: members.workspaceId })
    .from(users)
    .innerJoin(members, eq(members.userId, users.id))
    .where(eq(users.email, email));
  for (const { id, workspaceId } of memberships) {
    await auditIn(platform, workspaceId, { ...entry, actor: actorOf({ id, email }) });
  }
}
