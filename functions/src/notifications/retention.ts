import { DELIVERIES_KEPT_DAYS } from "@tarpon/shared/contracts";
import { and, eq, isNotNull, lt, notExists } from "drizzle-orm";
import { fromNow } from "../db/database.ts";
import { deliveries, mails, outbox } from "../db/schema/index.ts";
import type { Platform } from "../platform/platform.ts";

/** Whatever is still to be delivered stays, however old. */
export async function removeOldNotifications({ database }: Platform): Promise<void> {
  const limit = fromNow(-DELIVERIES_KEPT_DAYS * 86_400_000);
  const pendingCopies = database
    .select({ id: deliveries.id })
    .from(deliveries)
    .where(and(eq(deliveries.mailId, mails.id), eq(deliveries.state, "pending")));
  await database.delete(mails).where(and(lt(mails.createdAt, limit), notExists(pendingCopies)));
  await database.delete(deliveries).where(and(lt(deliveries.finishedAt, limit), isNotNull(deliveries.webhookId)));
  await database.delete(outbox).where(lt(outbox.dispatchedAt, limit));
}
