import { DEFAULT_QUOTAS, QUOTA_NAMES, type QuotaName, type Quotas, type Usage } from "@tarpon/shared/contracts";
import { and, eq, gt, isNull, or, sum } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { NOW, only, type Sql } from "../db/database.ts";
import {
  apiKeys,
  documents,
  environments,
  invitations,
  members,
  objects,
  runners,
  runs,
  workspaces,
} from "../db/schema/index.ts";
import { ApiError } from "../http/errors.ts";
import { isHeldByBigButton } from "../runner/runners.ts";

interface Meter {
  /** Ends the sentence "The workspace may have …". */
  allowance(limit: number): string;
  remedy: string;
  used(tx: Sql): Promise<number>;
}

const counted =
  (one: string, many = `${one}s`) =>
  (limit: number) =>
    `${limit} ${limit === 1 ? one : many}`;

const megabytes = (bytes: number) => `${Number((bytes / 2 ** 20).toFixed(3)).toLocaleString("en")} MB`;

const METERS: Record<QuotaName, Meter> = {
  members: {
    allowance: counted("member", "members, counting open invitations"),
    remedy: "Remove one first.",
    used: async (tx) => (await tx.$count(members)) + (await tx.$count(invitations, gt(invitations.expiresAt, NOW))),
  },
  apiKeys: {
    allowance: counted("API key"),
    remedy: "Revoke one first.",
    used: (tx) =>
      tx.$count(apiKeys, and(isNull(apiKeys.revokedAt), or(isNull(apiKeys.expiresAt), gt(apiKeys.expiresAt, NOW)))),
  },
  environments: {
    allowance: counted("environment"),
    remedy: "Delete one first.",
    used: (tx) => tx.$count(environments),
  },
  matrices: {
    allowance: counted("matrix", "matrices"),
    remedy: "Delete one first.",
    used: (tx) => tx.$count(documents, eq(documents.kind, "matrix")),
  },
  dictionaries: {
    allowance: counted("dictionary", "dictionaries"),
    remedy: "Delete one first.",
    used: (tx) => tx.$count(documents, eq(documents.kind, "dictionary")),
  },
  runners: {
    allowance: counted("runner"),
    remedy: "Delete one first.",
    used: (tx) => tx.$count(runners, eq(runners.isTemporary, false)),
  },
  temporaryRunners: {
    allowance: counted("hosted runner for Big Buttons", "hosted runners for Big Buttons"),
    remedy: "Let a Big Button finish.",
    used: (tx) => tx.$count(runners, and(eq(runners.isTemporary, true), isHeldByBigButton)),
  },
  queuedRuns: {
    allowance: counted("waiting run"),
    remedy: "Let some finish, or stop them.",
    used: (tx) => tx.$count(runs, eq(runs.state, "QUEUED")),
  },
  fileBytes: {
    allowance: (limit) => `${megabytes(limit)} of files and reports`,
    remedy: "Clean up old ones first.",
    used: async (tx) => Number(only(await tx.select({ bytes: sum(objects.size) }).from(objects)).bytes),
  },
};

async function quotasOf(tx: Sql): Promise<Quotas> {
  return { ...DEFAULT_QUOTAS, ...only(await tx.select({ quotas: workspaces.quotas }).from(workspaces)).quotas };
}

/**
 * Refuses unless there is room for `adding` more. Call it in the tenant's transaction that adds them, before it does:
 * the workspace stays locked until that ends, so two requests cannot both take the last place.
 * What a started run produces is never checked, since a quota must not lose a result.
 */
export async function checkQuota(tx: Sql, name: QuotaName, adding = 1): Promise<void> {
  await lockWorkspace(tx);
  const [{ allowance, remedy, used }, limit] = [METERS[name], (await quotasOf(tx))[name]];
  if ((await used(tx)) + adding > limit) {
    throw new ApiError("limit_reached", `The workspace may have ${allowance(limit)}. ${remedy}`);
  }
}

export const readQuota = async (tx: Sql, name: QuotaName) => ({
  used: await METERS[name].used(tx),
  limit: (await quotasOf(tx))[name],
});

export async function readUsage(tx: Sql): Promise<Usage> {
  const quotas = await quotasOf(tx);
  const usage = {} as Usage;
  for (const name of QUOTA_NAMES) usage[name] = { used: await METERS[name].used(tx), limit: quotas[name] };
  return usage;
}
