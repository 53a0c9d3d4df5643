import type { WholeMail } from "@tarpon/shared/contracts";
import { inArray } from "drizzle-orm";
import { deliveries } from "../db/schema/index.ts";
import { ApiError } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import { spend } from "../rate-limits/rate-limits.ts";
import { attemptNow } from "./attempts.ts";
import { queueAgain } from "./deliveries.ts";
import { findMail, queueMail } from "./mails.ts";
import { allRecipientsOf, readMailSettings } from "./settings.ts";
import { TEST_STORY } from "./wording.ts";

/** To every recipient of every list, with one attempt each. */
export async function sendTestMail(tenant: Tenant): Promise<WholeMail> {
  const { platform, workspaceId } = tenant;
  const settings = await tenant.transaction(readMailSettings);
  const recipients = allRecipientsOf(settings);
  if (recipients.length === 0) throw new ApiError("conflict", "There is no one to send it to. Save a recipient first.");
  await spend(platform, "mailsByHandPerWorkspace", workspaceId, recipients.length);
  const { id, deliveryIds } = await tenant.transaction((tx) =>
    queueMail(tx, platform, { story: TEST_STORY, settings, recipients, purpose: "test" }),
  );
  await attemptNow(platform, deliveryIds);
  return findMail(tenant, id);
}

/** To those whom it has not reached, or to all if it has reached all. Only to those who are still recipients. */
export async function resendMail(tenant: Tenant, id: string): Promise<WholeMail> {
  const { platform, workspaceId } = tenant;
  const mail = await findMail(tenant, id);
  const recipients = allRecipientsOf(await tenant.transaction(readMailSettings));
  const copies = mail.deliveries.filter(({ recipient }) => recipients.includes(recipient));
  if (copies.length === 0) throw new ApiError("conflict", "None of this mail's recipients is one any more.");
  const missed = copies.filter(({ state }) => state !== "delivered");
  const ids = (missed.length > 0 ? missed : copies).map((copy) => copy.id);
  await spend(platform, "mailsByHandPerWorkspace", workspaceId, ids.length);
  await attemptNow(platform, await tenant.transaction((tx) => queueAgain(tx, platform, inArray(deliveries.id, ids))));
  return findMail(tenant, id);
}
