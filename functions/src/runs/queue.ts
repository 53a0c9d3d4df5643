import { randomUUID } from "node:crypto";
import { boundProblems, type NewRun, type Run } from "@tarpon/shared/contracts";
import { hasErrors } from "@tarpon/shared/problems";
import { eq, sql } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { only } from "../db/database.ts";
import { runFiles, runs, workspaces } from "../db/schema/index.ts";
import { findEnvironment } from "../environments/environments.ts";
import { keepFile } from "../files/files.ts";
import { invalidInput } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import { seal } from "../platform/secrets.ts";
import { checkQuota } from "../quotas/quotas.ts";
import { hostedRunnerId, ringRunner, summonRunner } from "../runner/runners.ts";
import { compileRequest, type RunFile } from "./compile.ts";
import { closeRun } from "./results.ts";
import { findRun, findRunByKey, lockRun } from "./runs.ts";

async function pin(tenant: Tenant, { object, file, dictionaryName }: RunFile, position: number) {
  const { id } = object.kind === "upload" ? await keepFile(tenant, file) : object;
  return { position, objectId: id, dictionaryName };
}

export async function queueRun(tenant: Tenant, request: NewRun): Promise<Run> {
  const { idempotencyKey } = request;
  const repeated = idempotencyKey && (await tenant.transaction((tx) => findRunByKey(tx, idempotencyKey)));
  if (repeated) return repeated;
  const { matrix, environment, services, options, files, cases, problems } = await compileRequest(tenant, request);
  if (hasErrors(problems)) throw invalidInput(problems);
  const pinned = await Promise.all(files.map((file, position) => pin(tenant, file, position)));

  const { run, runnerId } = await tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    const runnerId = await hostedRunnerId(tx);
    const raced = await findRunByKey(tx, idempotencyKey);
    if (raced) return { run: raced, runnerId };
    await checkQuota(tx, "queuedRuns");
    // It may have been deleted while the matrix compiled.
    if (environment) await findEnvironment(tx, environment.id);
    const counted = await tx
      .update(workspaces)
      .set({ lastRunNumber: sql`${workspaces.lastRunNumber} + 1` })
      .returning();
    const id = randomUUID();
    await tx.insert(runs).values({
      id,
      number: only(counted).lastRunNumber,
      idempotencyKey,
      matrixId: matrix.id,
      matrixName: matrix.name,
      matrixVersion: matrix.version,
      environmentId: environment?.id,
      environmentName: environment?.name,
      scope: environment?.id ?? id,
      services: services.map(({ name, type }) => ({ name, type })),
      sealedServices: seal(tenant, services),
      options,
      runnerId,
      plannedCases: cases.length,
      problems: boundProblems(problems),
    });
    await tx.insert(runFiles).values(pinned.map((file) => ({ ...file, runId: id })));
    return { run: await findRun(tx, id), runnerId };
  });
  await summonRunner(tenant, runnerId);
  return run;
}

/** A queued run is cancelled at once; a running one when its runner hears of it. A finished one is left as it is. */
export async function stopRun(tenant: Tenant, id: string): Promise<Run> {
  const { run, runnerId } = await tenant.transaction(async (tx) => {
    const row = await lockRun(tx, id);
    if (row.state !== "FINISHED") await tx.update(runs).set({ stopRequested: true }).where(eq(runs.id, id));
    if (row.state === "QUEUED") {
      const problem = { severity: "error", message: "The run was stopped before it started." } as const;
      await closeRun(tx, row, "CANCELED", [...row.problems, problem]);
    }
    return { run: await findRun(tx, id), runnerId: row.runnerId };
  });
  if (run.state === "RUNNING" && runnerId) await ringRunner(tenant, runnerId);
  return run;
}
