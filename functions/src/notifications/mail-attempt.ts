import { eq } from "drizzle-orm";
import { mails } from "../db/schema/index.ts";
import { describeMailFault } from "../mail/faults.ts";
import type { Tenant } from "../platform/platform.ts";
import { RateLimited, refund, spend } from "../rate-limits/rate-limits.ts";
import type { AttemptResult, DeliveryRow } from "./deliveries.ts";

/** A test is counted when it is asked for. */
const LIMITS = { result: "resultMailsPerWorkspace", action: "actionMailsPerWorkspace", test: undefined } as const;

export async function attemptMail(tenant: Tenant, { id, mailId, recipient }: DeliveryRow): Promise<AttemptResult> {
  const { platform, workspaceId } = tenant;
  const [mail] = await tenant.transaction((tx) =>
    tx
      .select()
      .from(mails)
      .where(eq(mails.id, mailId ?? "")),
  );
  if (!mail || !recipient) return { delivered: false, isFinal: true, detail: "The mail was removed." };
  const { purpose, subject, body } = mail;
  const limit = LIMITS[purpose];
  try {
    if (limit) await spend(platform, limit, workspaceId);
  } catch (error) {
    if (!(error instanceof RateLimited)) throw error;
    // A result waits for the next day's allowance. News of one script would be stale by then.
    return { delivered: false, detail: error.message, isFinal: purpose === "action", waitMillis: error.seconds * 1000 };
  }
  const { mailer } = platform;
  try {
    await mailer.send({ id, to: recipient, subject, text: body.text, html: body.html });
    return {
      delivered: true,
      detail: mailer.reachesRecipients ? `Accepted by ${mailer.transport}` : "Kept in the outbox",
    };
  } catch (error) {
    const { cause, isFinal, isOfRecipient } = describeMailFault(error);
    if (!isOfRecipient) platform.logError("sending a notification", error);
    if (limit && !isFinal) await refund(platform, limit, workspaceId);
    return { delivered: false, detail: cause, isFinal: isFinal || purpose === "test" };
  }
}
