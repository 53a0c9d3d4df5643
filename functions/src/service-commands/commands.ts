import { setTimeout as sleep } from "node:timers/promises";
import {
  MAX_PENDING_COMMANDS,
  type SequenceChange,
  type ServiceAction,
  type ServiceCommand,
} from "@tarpon/shared/contracts";
import { didYouMean } from "@tarpon/shared/problems";
import { and, eq, inArray } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { NOW, only, type Sql } from "../db/database.ts";
import { serviceCommands, services } from "../db/schema/index.ts";
import { findEnvironment } from "../environments/environments.ts";
import { serviceRows } from "../environments/services.ts";
import { ApiError, found } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import { summonRunner } from "../runner/launching.ts";
import { isUnfinishedCommandOf } from "../runner/processes.ts";
import { findRunnerRow, type RunnerRow } from "../runner/runners.ts";

const POLL_MILLIS = { first: 25, longest: 500 };

export interface CommandRequest {
  action: ServiceAction;
  /** All of the environment's, when absent. */
  names?: string[];
  change?: SequenceChange;
}

function present(row: typeof serviceCommands.$inferSelect): ServiceCommand {
  const { id, environmentId, action, services, failures, sessions, createdAt, finishedAt } = row;
  const state = finishedAt ? (failures.length ? "FAILED" : "DONE") : "PENDING";
  return { id, environmentId, action, services, state, failures, sessions, createdAt: createdAt.toISOString() };
}

/** Returns once the command has ended, or `seconds` have passed. */
export async function awaitCommand(tenant: Tenant, id: string, seconds: number): Promise<ServiceCommand> {
  const deadline = performance.now() + seconds * 1000;
  for (let pause = POLL_MILLIS.first; ; pause = Math.min(pause * 1.5, POLL_MILLIS.longest)) {
    const [row] = await tenant.transaction((tx) => tx.select().from(serviceCommands).where(eq(serviceCommands.id, id)));
    const command = present(found(row, "command"));
    if (command.state !== "PENDING" || performance.now() >= deadline) return command;
    await sleep(pause);
  }
}

async function chooseServices(tx: Sql, environmentId: string, names: string[] | undefined): Promise<string[]> {
  const known = (await serviceRows(tx, environmentId)).map(({ name }) => name);
  const unknown = names?.find((name) => !known.includes(name));
  if (unknown) throw new ApiError("not_found", `There is no service named "${unknown}".${didYouMean(unknown, known)}`);
  return names ? [...new Set(names)] : known;
}

async function checkRunner(tx: Sql, { id, name, kind, processId }: RunnerRow): Promise<void> {
  if (kind === "self-hosted" && !processId) throw new ApiError("conflict", `The runner "${name}" is not online.`);
  if ((await tx.$count(serviceCommands, isUnfinishedCommandOf(id))) < MAX_PENDING_COMMANDS) return;
  throw new ApiError("limit_reached", `${MAX_PENDING_COMMANDS} commands are already waiting for the runner "${name}".`);
}

/** Returns the command's id. */
export async function giveCommand(tenant: Tenant, environmentId: string, request: CommandRequest): Promise<string> {
  const { action, change } = request;
  const { id, runner } = await tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    const runner = await findRunnerRow(tx, (await findEnvironment(tx, environmentId)).runner?.id);
    const names = await chooseServices(tx, environmentId, request.names);
    if (action !== "sequence") {
      const isChosen = and(eq(services.environmentId, environmentId), inArray(services.name, names));
      await tx
        .update(services)
        .set({ keepUp: action === "start" })
        .where(isChosen);
    }
    // With no runner, and no start on its way, nothing is up to be stopped.
    const isAtRest = !runner.processId && (await tx.$count(serviceCommands, isUnfinishedCommandOf(runner.id))) === 0;
    const isDone = names.length === 0 || (action === "stop" && isAtRest);
    if (!isDone) await checkRunner(tx, runner);
    const values = {
      environmentId,
      runnerId: runner.id,
      action,
      services: names,
      change,
      finishedAt: isDone ? NOW : null,
    };
    return {
      id: only(await tx.insert(serviceCommands).values(values).returning()).id,
      runner: isDone ? undefined : runner,
    };
  });
  if (runner) await summonRunner(tenant, runner);
  return id;
}
