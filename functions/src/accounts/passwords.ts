import { RESET_LINK_MINUTES } from "@tarpon/shared/contracts";
import { eq } from "drizzle-orm";
import type { Context } from "hono";
import { originOfRequest } from "../audit/requests.ts";
import { verifications } from "../db/schema/index.ts";
import { ApiError } from "../http/errors.ts";
import type { ApiEnv, User } from "../http/routing.ts";
import type { Mail } from "../mail/mailer.ts";
import { forgive, networkOf, refund, spend } from "../rate-limits/rate-limits.ts";
import { auditAccount } from "./account-events.ts";

export const networkOfRequest = (c: Context<ApiEnv>) => networkOf(c.var.platform.addressOf(c.env));

/** The token is in the fragment, which reaches no server's log and no Referer. */
export const resetMail = (origin: string, to: string, token: string): Mail => ({
  to,
  subject: "Reset your Tarpon password",
  text: [
    `To choose a new password for ${to}, open this link within ${RESET_LINK_MINUTES} minutes:`,
    `${origin}/reset-password/#${token}`,
    "If you did not ask for this, ignore it: your password stays as it is.",
  ].join("\n\n"),
});

/** A try is counted before it is judged, so that guesses sent all at once are held to the limit too. */
export async function tryingPassword<Result>(
  c: Context<ApiEnv>,
  email: string,
  action: string,
  attempt: () => Promise<Result>,
): Promise<Result> {
  const { platform } = c.var;
  const network = networkOfRequest(c);
  await spend(platform, "passwordsPerAddress", network);
  await spend(platform, "passwordsPerAccountAndAddress", `${email} ${network}`);
  await spend(platform, "passwordsPerAccount", email);
  const result = await attempt().catch(async (error) => {
    if (error instanceof ApiError) {
      const refusal = { detail: "Wrong password", outcome: "refused", priority: "WARN" } as const;
      await auditAccount(platform, email, { action, ...refusal, ...originOfRequest(c) });
    }
    throw error;
  });
  await forgive(platform, "passwordsPerAccountAndAddress", `${email} ${network}`);
  await refund(platform, "passwordsPerAccount", email);
  return result;
}

/** Voids the reset links that are still out, and lets in an owner whom others' guesses had locked out. */
export async function afterNewPassword(c: Context<ApiEnv>, { id, email }: User, action: string): Promise<void> {
  const { platform } = c.var;
  await platform.database.delete(verifications).where(eq(verifications.value, id));
  await forgive(platform, "passwordsPerAccount", email);
  await forgive(platform, "passwordsPerAccountAndAddress", `${email} ${networkOfRequest(c)}`);
  await auditAccount(platform, email, { action, priority: "WARN", ...originOfRequest(c) });
}
