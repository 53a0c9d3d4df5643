import { RUNNER_TOKEN_PREFIX } from "@tarpon/shared/contracts";
import type { RunnerAddress } from "@tarpon/shared/storage";
import { and, eq, isNotNull, sql } from "drizzle-orm";
import type { PgUpdateSetSource } from "drizzle-orm/pg-core";
import { NOW, type Sql } from "../db/database.ts";
import { runners } from "../db/schema/index.ts";
import { ApiError, found } from "../http/errors.ts";
import type { Platform, Tenant } from "../platform/platform.ts";
import { newToken, sha256 } from "../platform/secrets.ts";

export type RunnerRow = typeof runners.$inferSelect;

/** Every workspace has this one hosted runner. It holds the environments that name no other. */
export const isDefaultRunner = ({ kind, isTemporary }: RunnerRow) => kind === "hosted" && !isTemporary;
export const IS_DEFAULT_RUNNER = and(eq(runners.kind, "hosted"), eq(runners.isTemporary, false));

export const isHeldByBigButton = sql<boolean>`exists (
  select 1 from big_button_executors held where held.runner_id = runners.id and held.step <> 'DONE')`;

/** The default one, without an id. */
export async function findRunnerRow(tx: Sql, id?: string | null): Promise<RunnerRow> {
  const [row] = await tx
    .select()
    .from(runners)
    .where(id ? eq(runners.id, id) : IS_DEFAULT_RUNNER);
  return found(row, "runner");
}

export const STARTED_WELL = { startingSince: null, failedStarts: 0, fault: null };

export const isRevoked = ({ kind, tokenHash }: RunnerRow) => kind === "self-hosted" && tokenHash === null;

/** One that work may be given to. */
export async function usableRunner(tx: Sql, id: string | null | undefined): Promise<RunnerRow> {
  const runner = await findRunnerRow(tx, id);
  if (!isRevoked(runner)) return runner;
  throw new ApiError("conflict", `The runner "${runner.name}" was revoked. Give it a new token, or choose another.`);
}

export const updateRunner = (tx: Sql, id: string, values: PgUpdateSetSource<typeof runners>) =>
  tx.update(runners).set(values).where(eq(runners.id, id));

/** Withdraws the earlier one. */
export async function replaceToken(tx: Sql, runnerId: string): Promise<string> {
  const token = newToken(RUNNER_TOKEN_PREFIX);
  await updateRunner(tx, runnerId, { tokenHash: sha256(token) });
  return token;
}

export async function runnerOfToken({ database }: Platform, token: string): Promise<RunnerAddress | undefined> {
  const [runner] = await database
    .update(runners)
    .set({ lastSeenAt: NOW })
    .where(eq(runners.tokenHash, sha256(token)))
    .returning({ workspaceId: runners.workspaceId, runnerId: runners.id });
  return runner;
}

/** Changes with the runner's token, and is undefined once that is revoked: for credentials that must end with it. */
export async function tokenHashOf({ database }: Pick<Platform, "database">, { workspaceId, runnerId }: RunnerAddress) {
  const [runner] = await database
    .select({ tokenHash: runners.tokenHash })
    .from(runners)
    .where(and(eq(runners.id, runnerId), eq(runners.workspaceId, workspaceId), isNotNull(runners.tokenHash)));
  return runner?.tokenHash ?? undefined;
}

/** Never fails: what the ring is about is in Postgres, where the runner or the sweeper will find it. */
export async function ringRunner({ platform, workspaceId }: Tenant, runnerId: string): Promise<void> {
  await platform.storage.doorbell
    .ring({ workspaceId, runnerId })
    .catch((error) => platform.logError("ringing a runner", error));
}
