import { z } from "zod";
import { MAX_WORKSPACE_DICTIONARIES, MAX_WORKSPACE_ENVIRONMENTS } from "./assets.ts";
import { countSchema } from "./common.ts";

/** What a workspace may hold, unless the operator has given it other figures. */
export const DEFAULT_QUOTAS = {
  members: 500,
  apiKeys: 200,
  environments: MAX_WORKSPACE_ENVIRONMENTS,
  matrices: 20_000,
  dictionaries: MAX_WORKSPACE_DICTIONARIES,
  runners: 50,
  temporaryRunners: 20,
  queuedRuns: 1000,
  fileBytes: 100 * 2 ** 30,
};
export type Quotas = typeof DEFAULT_QUOTAS;
export type QuotaName = keyof Quotas;
export const QUOTA_NAMES = Object.keys(DEFAULT_QUOTAS) as [QuotaName, ...QuotaName[]];

export const usageSchema = z
  .record(z.enum(QUOTA_NAMES), z.object({ used: countSchema, limit: countSchema }))
  .meta({ id: "Usage" });
export type Usage = z.output<typeof usageSchema>;
