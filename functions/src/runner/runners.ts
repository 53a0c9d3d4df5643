import { RUNNER_TOKEN_PREFIX, type Runner } from "@tarpon/shared/contracts";
import type { RunnerAddress } from "@tarpon/shared/storage";
import { and, eq, isNotNull, sql } from "drizzle-orm";
import type { PgUpdateSetSource } from "drizzle-orm/pg-core";
import { NOW, type Sql } from "../db/database.ts";
import { runners } from "../db/schema/index.ts";
import { hasRecordingToMake } from "../flight/rows.ts";
import { ApiError, found } from "../http/errors.ts";
import type { Platform, Tenant } from "../platform/platform.ts";
import { newToken, sha256 } from "../platform/secrets.ts";

export type RunnerRow = typeof runners.$inferSelect;

/** Every workspace has this one hosted runner. It holds the environments that name no other. */
export const isDefaultRunner = ({ kind, isTemporary }: RunnerRow) => kind === "hosted" && !isTemporary;
export const IS_DEFAULT_RUNNER = and(eq(runners.kind, "hosted"), eq(runners.isTemporary, false));

export const isHeldByBigButton = sql<boolean>`exists (
  select 1 from big_button_executors held where held.runner_id = runners.id and held.step <> 'DONE')`;

/** It has work, or will have when its process comes. A run whose lease was withdrawn no longer counts. */
export const isNeeded = sql<boolean>`(
  exists (select 1 from runs where runs.runner_id = runners.id and runs.state <> 'FINISHED'
    and (runs.lease_hash is not null or (runs.state = 'QUEUED' and runs.hold is null)))
  or ${hasRecordingToMake}
  or exists (select 1 from service_commands command where command.runner_id = runners.id and command.finished_at is null)
  or exists (select 1 from big_button_executors held
    where held.runner_id = runners.id and held.step not in ('INACTIVE', 'DONE') and held.fault is null)
  or exists (select 1 from services join environments on environments.id = services.environment_id
    where services.keep_up and services.workspace_id = runners.workspace_id
      and (environments.runner_id = runners.id
        or (environments.runner_id is null and runners.kind = 'hosted' and not runners.is_temporary))))`;

/** What the task of a hosted runner without a process waits for. Always null on a laptop. */
export const waitingFor = sql<Runner["waitingFor"] | null>`(
  select coalesce(task.waiting_for, 'machine') from runner_tasks task
  where task.runner_id = runners.id and runners.process_id is null
    and (task.state = 'WAITING' or (task.state <> 'ENDING' and runners.starting_since is not null)))`;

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
