import { lt } from "drizzle-orm";
import { NOW } from "../db/database.ts";
import { invitations, rateLimits, sessions, verifications } from "../db/schema/index.ts";
import type { Platform } from "../platform/platform.ts";

/** Only to free the space: each of these is judged by its time wherever it is used. */
export async function removeLapsedAccountRows({ database }: Platform): Promise<void> {
  await database.delete(rateLimits).where(lt(rateLimits.endsAt, NOW));
  for (const table of [sessions, verifications, invitations]) {
    await database.delete(table).where(lt(table.expiresAt, NOW));
  }
}
