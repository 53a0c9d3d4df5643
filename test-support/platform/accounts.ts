import { randomUUID } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export const refusal = (status, code) => ({ status, body: { error: { code } } });

export const newAccount = () => ({ name: "Grace", email: `${randomUUID()}@example.com`, password: "correct horse" });

/** The texts in a data folder's outbox for one address, oldest first. */
export function mailsTo({ dataDir }, email) {
  const folder = join(dataDir, "mail");
  const names = existsSync(folder) ? readdirSync(folder).sort() : [];
  return names
    .map((name) => readFileSync(join(folder, name), "utf8"))
    .filter((text) => text.startsWith(`To: ${email}\n`));
}

export const tokenIn = (text) => /\/#([\w-]+)/.exec(text)[1];

/** A new user, who came into the admin's workspace by invitation. Has `id`, `email` and `password`. */
export async function newMember(platform, admin, role) {
  const [user, account] = [platform.caller(), newAccount()];
  const { link } = await admin.post("/invitations", { email: account.email, role });
  const me = await user.post("/auth/sign-up", { ...account, invitation: tokenIn(link) });
  return Object.assign(user, account, { id: me.user.id, workspaceId: me.workspace.id });
}
