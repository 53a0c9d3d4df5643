import type { Assignment, Claim } from "@tarpon/shared/contracts";
import { messageOf } from "@tarpon/shared/problems";
import type { ServiceConfig } from "@tarpon/shared/services";
import { and, eq, sql } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { fromNow, NOW, only, type Sql } from "../db/database.ts";
import { environments, messageStreams, objects, runFiles, runs, workspaces } from "../db/schema/index.ts";
import type { Tenant } from "../platform/platform.ts";
import { sha256, unseal } from "../platform/secrets.ts";
import { closeRun } from "../runs/results.ts";
import type { RunRow } from "../runs/runs.ts";

async function assignmentOf(tenant: Tenant, tx: Sql, run: RunRow): Promise<Assignment> {
  const rows = await tx
    .select()
    .from(runFiles)
    .innerJoin(objects, eq(objects.id, runFiles.objectId))
    .where(eq(runFiles.runId, run.id))
    .orderBy(runFiles.position);
  const files = rows.map(({ run_files: pin, objects: object }) => ({
    key: object.key,
    fileName: object.name,
    sha256: object.sha256 ?? "",
    name: pin.dictionaryName ?? undefined,
  }));
  return {
    runId: run.id,
    fence: run.fence ?? 0,
    matrix: only(files),
    dictionaries: files.slice(1),
    services: unseal<ServiceConfig[]>(tenant, run.sealedServices),
    options: run.options,
    environmentName: run.environmentName ?? undefined,
    scope: run.scope,
  };
}

/** A run whose settings cannot be read is ended here, or it would hold up the queue for ever. */
async function nextQueued(tenant: Tenant, tx: Sql, runnerId: string): Promise<RunRow | undefined> {
  for (;;) {
    const [run] = await tx
      .select()
      .from(runs)
      .where(and(eq(runs.runnerId, runnerId), eq(runs.state, "QUEUED")))
      .orderBy(runs.number)
      .limit(1)
      .for("no key update");
    try {
      if (run) unseal(tenant, run.sealedServices);
      return run;
    } catch (error) {
      if (run) await closeRun(tx, run, "NOT_STARTED", [{ severity: "error", message: messageOf(error) }]);
    }
  }
}

async function leaseNext(tenant: Tenant, tx: Sql, runnerId: string, leaseHash: string): Promise<RunRow | undefined> {
  const [held] = await tx
    .select()
    .from(runs)
    .where(and(eq(runs.runnerId, runnerId), eq(runs.state, "RUNNING"), eq(runs.leaseHash, leaseHash)));
  const next = held ? undefined : await nextQueued(tenant, tx, runnerId);
  if (!next) return held;
  const { lastFence: fence } = only(
    await tx
      .update(workspaces)
      .set({ lastFence: sql`${workspaces.lastFence} + 1` })
      .returning(),
  );
  await tx.insert(messageStreams).values({ id: next.id, runId: next.id, scope: next.scope });
  const leaseExpiresAt = fromNow(tenant.platform.leaseMillis);
  return only(
    await tx
      .update(runs)
      .set({ state: "RUNNING", leaseHash, leaseExpiresAt, fence, startedAt: NOW })
      .where(eq(runs.id, next.id))
      .returning(),
  );
}

/** Leases the runner's oldest queued run. Nothing ever makes a run queued again, so none starts twice. */
export function claimRun(tenant: Tenant, runnerId: string, leaseToken: string): Promise<Claim> {
  return tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    const run = await leaseNext(tenant, tx, runnerId, sha256(leaseToken));
    const live = await tx.select({ id: environments.id }).from(environments);
    return { assignment: run ? await assignmentOf(tenant, tx, run) : null, liveScopes: live.map(({ id }) => id) };
  });
}
