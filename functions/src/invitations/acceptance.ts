import type { InvitationOffer } from "@tarpon/shared/contracts";
import { and, eq } from "drizzle-orm";
import type { DoneBy } from "../accounts/account-events.ts";
import { hasAccount } from "../accounts/auth.ts";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { recordAudit } from "../audit/audit-log.ts";
import { invitations, members, workspaces } from "../db/schema/index.ts";
import { ApiError } from "../http/errors.ts";
import type { User } from "../http/routing.ts";
import { type Platform, tenantOf } from "../platform/platform.ts";
import { sha256 } from "../platform/secrets.ts";
import { checkRoomForWorkspace } from "../workspaces/memberships.ts";
import { isOpen } from "./invitations.ts";

const gone = () =>
  new ApiError("not_found", "This invitation has expired, or was used or withdrawn. Ask for a new one.");

async function invitationOf({ database }: Platform, token: string) {
  const [row] = await database
    .select({ invitation: invitations, workspace: workspaces.name })
    .from(invitations)
    .innerJoin(workspaces, eq(workspaces.id, invitations.workspaceId))
    .where(and(eq(invitations.tokenHash, sha256(token)), isOpen));
  if (!row) throw gone();
  return { ...row.invitation, workspace: row.workspace };
}

export async function describeOffer(platform: Platform, token: string): Promise<InvitationOffer> {
  const { email, role, invitedBy, expiresAt, workspace } = await invitationOf(platform, token);
  return {
    email,
    role,
    invitedBy,
    expiresAt: expiresAt.toISOString(),
    workspace,
    hasAccount: await hasAccount(platform, email),
  };
}

/** Joining takes the link and the address: the address alone proves nothing, as anyone may sign up with it. */
export async function invitationFor(platform: Platform, token: string, email: string) {
  const invitation = await invitationOf(platform, token);
  if (invitation.email === email) return invitation;
  throw new ApiError("forbidden", `This invitation is for ${invitation.email}, not for ${email}.`);
}

/** Returns the id of the workspace joined. */
export async function acceptInvitation(platform: Platform, token: string, user: User, by: DoneBy): Promise<string> {
  const { id, workspaceId, role, invitedBy } = await invitationFor(platform, token, user.email);
  await checkRoomForWorkspace(platform, user.id);
  await tenantOf(platform, workspaceId).transaction(async (tx) => {
    await lockWorkspace(tx);
    const used = await tx.delete(invitations).where(eq(invitations.id, id)).returning();
    if (used.length === 0) throw gone();
    await tx.insert(members).values({ userId: user.id, role }).onConflictDoNothing();
    const detail = `As ${role}, invited by ${invitedBy}`;
    await recordAudit(tx, { action: "Join the workspace", priority: "WARN", detail, ...by });
  });
  return workspaceId;
}
