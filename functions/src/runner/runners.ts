import type { RunnerSession } from "@tarpon/shared/contracts";
import type { RunnerAddress } from "@tarpon/shared/storage";
import { eq } from "drizzle-orm";
import { NOW, only, type Sql } from "../db/database.ts";
import { runners } from "../db/schema/index.ts";
import { found } from "../http/errors.ts";
import type { Platform, Tenant } from "../platform/platform.ts";
import { newToken, sha256 } from "../platform/secrets.ts";
import { closeIdleStreams } from "./streams.ts";

export const hostedRunnerId = async (tx: Sql) =>
  only(await tx.select({ id: runners.id }).from(runners).where(eq(runners.kind, "hosted")).limit(1)).id;

export type RunnerRow = typeof runners.$inferSelect;

/** The hosted one, without an id. */
export async function findRunnerRow(tx: Sql, id?: string | null): Promise<RunnerRow> {
  const [row] = await tx
    .select()
    .from(runners)
    .where(id ? eq(runners.id, id) : eq(runners.kind, "hosted"));
  return found(row, "runner");
}

export async function runnerOfToken({ database }: Platform, token: string): Promise<RunnerAddress | undefined> {
  const [runner] = await database
    .update(runners)
    .set({ lastSeenAt: NOW })
    .where(eq(runners.tokenHash, sha256(token)))
    .returning({ workspaceId: runners.workspaceId, runnerId: runners.id });
  return runner;
}

export async function issueRunnerToken(tenant: Tenant, runnerId: string): Promise<string> {
  const token = newToken("tarpon_runner_");
  await tenant.transaction(async (tx) => {
    await tx
      .update(runners)
      .set({ tokenHash: sha256(token) })
      .where(eq(runners.id, runnerId));
    await closeIdleStreams(tx);
  });
  return token;
}

export async function openSession({ platform, workspaceId }: Tenant, runnerId: string): Promise<RunnerSession> {
  const address = { workspaceId, runnerId };
  return {
    ...address,
    storage: await platform.storageFor(address),
    queueUrl: await platform.storage.doorbell.install(address),
    leaseMillis: platform.leaseMillis,
  };
}

/** Never fails: what the ring is about is in Postgres, where the runner or the sweeper will find it. */
export async function ringRunner({ platform, workspaceId }: Tenant, runnerId: string): Promise<void> {
  await platform.storage.doorbell
    .ring({ workspaceId, runnerId })
    .catch((error) => platform.logError("ringing a runner", error));
}

/** Rings, and starts the runner unless it is alive. Never fails, as `ringRunner`. */
export async function summonRunner(tenant: Tenant, runnerId: string): Promise<void> {
  const { platform, workspaceId } = tenant;
  const launch = platform.launcher
    .ensureRunning({ workspaceId, runnerId }, () => issueRunnerToken(tenant, runnerId))
    .catch((error) => platform.logError("starting a runner", error));
  await Promise.all([launch, ringRunner(tenant, runnerId)]);
}
