import type { Run, RunCommand } from "@tarpon/shared/contracts";
import { eq } from "drizzle-orm";
import type { Sql } from "../db/database.ts";
import { runs } from "../db/schema/index.ts";
import { ApiError } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import { ringRunner } from "../runner/runners.ts";
import { closeRun } from "./results.ts";
import { findRun, lockRun, pendingCommandOf, type RunRow } from "./runs.ts";

/** The runner is rung for a queued run too: those behind it may now be free to start. */
async function steer(tenant: Tenant, id: string, change: (tx: Sql, row: RunRow) => Promise<void>): Promise<Run> {
  const { run, wasFinished } = await tenant.transaction(async (tx) => {
    const row = await lockRun(tx, id);
    await change(tx, row);
    return { run: await findRun(tx, id), wasFinished: row.state === "FINISHED" };
  });
  if (!wasFinished && run.runner.id) await ringRunner(tenant, run.runner.id);
  return run;
}

/** A queued run is cancelled at once; a running one when its runner hears of it. A finished one is left as it is. */
export const stopRun = (tenant: Tenant, id: string) =>
  steer(tenant, id, async (tx, row) => {
    if (row.state !== "FINISHED") await tx.update(runs).set({ stopRequested: true }).where(eq(runs.id, id));
    if (row.state !== "QUEUED") return;
    const problem = { severity: "error", message: "The run was stopped before it started." } as const;
    await closeRun(tx, row, "CANCELED", [...row.problems, problem]);
  });

/** A second click on Continue must not answer the next question, nor a second Step be lost unnoticed. */
function hasEffect(row: RunRow, command: RunCommand): boolean {
  const pending = pendingCommandOf(row);
  if (command === "pause") return pending ? pending !== "pause" : !row.pause || row.pause.cause === "services";
  if (command === "continue") return pending ? pending !== "continue" : Boolean(row.pause);
  if (row.pause && !pending) return true;
  throw new ApiError("conflict", `Run ${row.number} can step only once it has paused.`);
}

export const commandRun = (tenant: Tenant, id: string, command: RunCommand) =>
  steer(tenant, id, async (tx, row) => {
    if (row.state === "FINISHED") throw new ApiError("conflict", `Run ${row.number} has finished.`);
    if (!hasEffect(row, command)) return;
    // Continuing a queued run only takes back its pause.
    const givenCommands = row.state === "QUEUED" && command === "continue" ? 0 : row.givenCommands + 1;
    await tx.update(runs).set({ command, givenCommands }).where(eq(runs.id, id));
  });
