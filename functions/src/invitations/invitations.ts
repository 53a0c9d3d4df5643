import {
  type Actor,
  INVITATION_DAYS,
  type Invitation,
  type Page,
  type PageQuery,
  type Role,
  type SentInvitation,
} from "@tarpon/shared/contracts";
import { and, eq, gt } from "drizzle-orm";
import { lockWorkspace, readWorkspace } from "../accounts/workspaces.ts";
import { fromNow, NOW, only, type Sql } from "../db/database.ts";
import { invitations } from "../db/schema/index.ts";
import { found } from "../http/errors.ts";
import { BY_EMAIL, readCursor, toPage } from "../http/paging.ts";
import type { Mail } from "../mail/mailer.ts";
import type { Tenant } from "../platform/platform.ts";
import { newToken, sha256 } from "../platform/secrets.ts";
import { checkQuota } from "../quotas/quotas.ts";
import { spend } from "../rate-limits/rate-limits.ts";

export const isOpen = gt(invitations.expiresAt, NOW);

const present = (row: typeof invitations.$inferSelect): Invitation => ({
  id: row.id,
  email: row.email,
  role: row.role,
  invitedBy: row.invitedBy,
  createdAt: row.createdAt.toISOString(),
  expiresAt: row.expiresAt.toISOString(),
});

const invitationMail = ({ email, role, invitedBy }: Invitation, workspace: string, link: string): Mail => ({
  to: email,
  subject: `Join "${workspace}" on Tarpon`,
  text: [
    `${invitedBy} invites you to the Tarpon workspace "${workspace}", with the ${role} role.`,
    `To join, open this link within ${INVITATION_DAYS} days:`,
    link,
    "If you did not expect this, ignore it.",
  ].join("\n\n"),
});

/** A second invitation to an address takes the place of the first, whose link then fails. */
export async function invite(
  tenant: Tenant,
  { email, role }: { email: string; role: Role },
  inviter: Actor,
): Promise<SentInvitation> {
  const { platform, workspaceId } = tenant;
  await spend(platform, "invitationsPerWorkspace", workspaceId);
  await spend(platform, "invitationsPerRecipient", email);
  const token = newToken("");
  const { invitation, workspace } = await tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    await tx.delete(invitations).where(eq(invitations.email, email));
    await checkQuota(tx, "members");
    const rows = await tx
      .insert(invitations)
      .values({
        email,
        role,
        tokenHash: sha256(token),
        invitedBy: inviter.kind === "apiKey" ? `The API key "${inviter.name}"` : inviter.name,
        inviterId: inviter.id,
        expiresAt: fromNow(INVITATION_DAYS * 86_400_000),
      })
      .returning();
    return { invitation: present(only(rows)), workspace: await readWorkspace(tx) };
  });
  const link = `${platform.origin}/invitation/#${token}`;
  try {
    await platform.mailer.send(invitationMail(invitation, workspace.name, link));
    return { ...invitation, link, mailed: true };
  } catch (error) {
    platform.logError("mailing an invitation", error);
    return { ...invitation, link, mailed: false };
  }
}

export async function listInvitations(tenant: Tenant, query: PageQuery): Promise<Page<Invitation>> {
  const after = readCursor(query.cursor, BY_EMAIL);
  const rows = await tenant.transaction((tx) =>
    tx
      .select()
      .from(invitations)
      .where(and(isOpen, after ? gt(invitations.email, after) : undefined))
      .orderBy(invitations.email)
      .limit(query.limit + 1),
  );
  return toPage(rows.map(present), query, ({ email }) => email);
}

export async function withdrawInvitation(tenant: Tenant, id: string): Promise<Invitation> {
  const [row] = await tenant.transaction((tx) => tx.delete(invitations).where(eq(invitations.id, id)).returning());
  return present(found(row, "invitation"));
}

/** For an admin or a key that loses its rights, and could otherwise come back by a link that it kept. */
export async function withdrawInvitationsBy(tx: Sql, inviterId: string): Promise<void> {
  await tx.delete(invitations).where(eq(invitations.inviterId, inviterId));
}
