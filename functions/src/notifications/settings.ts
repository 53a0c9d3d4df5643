import {
  DEFAULT_MAIL_SETTINGS,
  type MailSettings,
  type MailSettingsChange,
  RECIPIENT_LISTS,
} from "@tarpon/shared/contracts";
import type { Verdict } from "@tarpon/shared/report";
import { lockWorkspace } from "../accounts/workspaces.ts";
import type { Sql } from "../db/database.ts";
import { mailSettings } from "../db/schema/index.ts";
import type { Tenant } from "../platform/platform.ts";
import { spend } from "../rate-limits/rate-limits.ts";

const LIST_OF_VERDICT = {
  PASSED: "passedRecipients",
  CONDITIONALLY_PASSED: "conditionallyPassedRecipients",
  FAILED: "failedRecipients",
} as const;

export const recipientsOf = (settings: MailSettings, verdict: Verdict) => [
  ...new Set([...settings.recipients, ...settings[LIST_OF_VERDICT[verdict]]]),
];

export const allRecipientsOf = (settings: MailSettingsChange) => [
  ...new Set(RECIPIENT_LISTS.flatMap((list) => settings[list] ?? [])),
];

const readChosen = async (tx: Sql) => (await tx.select().from(mailSettings))[0]?.chosen ?? {};

/** `tx` is a tenant's transaction. */
export const readMailSettings = async (tx: Sql): Promise<MailSettings> => ({
  ...DEFAULT_MAIL_SETTINGS,
  ...(await readChosen(tx)),
});

/** `change` has passed `mailSettingsChangeSchema`. */
export async function changeMailSettings(tenant: Tenant, change: MailSettingsChange): Promise<MailSettings> {
  const known = new Set(allRecipientsOf(await tenant.transaction(readChosen)));
  const added = allRecipientsOf(change).filter((address) => !known.has(address));
  if (added.length > 0) await spend(tenant.platform, "newRecipientsPerWorkspace", tenant.workspaceId, added.length);
  const given = Object.entries(change).filter(([, value]) => value !== undefined);
  return tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    const chosen = { ...(await readChosen(tx)), ...Object.fromEntries(given) };
    await tx
      .insert(mailSettings)
      .values({ chosen })
      .onConflictDoUpdate({ target: mailSettings.workspaceId, set: { chosen } });
    return { ...DEFAULT_MAIL_SETTINGS, ...chosen };
  });
}
