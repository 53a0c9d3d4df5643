import {
  DEFAULT_SETTINGS,
  type RequestedOptions,
  type RunOptions,
  type SettingsChange,
  type WorkspaceSettings,
} from "@tarpon/shared/contracts";
import { lockWorkspace } from "../accounts/workspaces.ts";
import type { Sql } from "../db/database.ts";
import { workspaceSettings } from "../db/schema/index.ts";
import type { Tenant } from "../platform/platform.ts";

const overlay = <Base extends SettingsChange>(base: Base, change: SettingsChange): Base => ({
  ...base,
  ...change,
  retentionDays: { ...base.retentionDays, ...change.retentionDays },
});

/** From the `chosen` column, for code that reads many workspaces' rows at once. */
export const settingsFrom = (chosen: SettingsChange) => overlay(DEFAULT_SETTINGS, chosen);

const readChosen = async (tx: Sql) => (await tx.select().from(workspaceSettings))[0]?.chosen ?? {};

/** `tx` is a tenant's transaction. */
export const readSettings = async (tx: Sql): Promise<WorkspaceSettings> => settingsFrom(await readChosen(tx));

export function changeSettings(tenant: Tenant, change: SettingsChange) {
  return tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    const earlier = await readChosen(tx);
    const chosen = overlay(earlier, change);
    await tx
      .insert(workspaceSettings)
      .values({ chosen })
      .onConflictDoUpdate({ target: workspaceSettings.workspaceId, set: { chosen } });
    return { before: settingsFrom(earlier), after: settingsFrom(chosen) };
  });
}

/** Such as `precision: "1e-10" to "0.01"`. */
export function describeChanges(before: WorkspaceSettings, after: WorkspaceSettings): string {
  const flatten = ({ retentionDays, ...others }: WorkspaceSettings) => [
    ...Object.entries(others),
    ...Object.entries(retentionDays).map(([kind, days]) => [`retentionDays.${kind}`, days] as const),
  ];
  const earlier = new Map(flatten(before).map(([name, value]) => [name, JSON.stringify(value)]));
  return flatten(after)
    .filter(([name, value]) => earlier.get(name) !== JSON.stringify(value))
    .map(([name, value]) => `${name}: ${earlier.get(name)} to ${JSON.stringify(value)}`)
    .join("; ");
}

export async function withWorkspaceDefaults(tenant: Tenant, options: RequestedOptions): Promise<RunOptions> {
  const settings = await tenant.transaction(readSettings);
  return {
    ...options,
    failUnexpected: options.failUnexpected ?? settings.failUnexpected,
    precision: options.precision ?? settings.precision,
    similarOrder: options.similarOrder ?? settings.similarOrder,
  };
}
