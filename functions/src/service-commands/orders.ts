import type { CommandFailure, OrderOutcome, ServiceOrder } from "@tarpon/shared/contracts";
import { messageOf } from "@tarpon/shared/problems";
import { and, eq, gt, isNull, ne, or } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { dictionariesOfExecutor } from "../big-button/dictionaries.ts";
import { NOW, type Sql } from "../db/database.ts";
import { serviceCommands, serviceEvents, services } from "../db/schema/index.ts";
import { latestDictionaries } from "../documents/documents.ts";
import { findEnvironment } from "../environments/environments.ts";
import { isService, serviceConfigs, serviceRows } from "../environments/services.ts";
import { found } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import { sha256 } from "../platform/secrets.ts";
import { failCommand, isUnfinishedCommandOf } from "../runner/processes.ts";
import { setupOf } from "../runner/setups.ts";

// The runner's side of a command.

type CommandRow = typeof serviceCommands.$inferSelect;

/** The oldest that waits, with the environment as it is now. */
export async function takeCommand(
  tenant: Tenant,
  tx: Sql,
  runnerId: string,
  leaseHash: string,
): Promise<ServiceOrder | undefined> {
  const isFree = or(isNull(serviceCommands.leaseHash), eq(serviceCommands.leaseHash, leaseHash));
  for (;;) {
    const [command] = await tx
      .select()
      .from(serviceCommands)
      .where(and(isUnfinishedCommandOf(runnerId), isFree))
      .orderBy(serviceCommands.position)
      .limit(1);
    if (!command) return undefined;
    const { id, action, services: names, change, environmentId: scope } = command;
    await tx.update(serviceCommands).set({ leaseHash }).where(eq(serviceCommands.id, id));
    if (action === "stop") return { id, action, names, change, scope };
    const configs = await serviceConfigs(tenant, tx, await findEnvironment(tx, scope)).catch(messageOf);
    if (typeof configs !== "string") {
      const dictionaries = (await dictionariesOfExecutor(tx, scope)) ?? (await latestDictionaries(tx));
      return { id, action, names, change, scope, setup: await setupOf(tx, scope, configs, dictionaries) };
    }
    await failCommand(tx, command, configs);
    const failures = names.map((service) => ({ service, message: configs }));
    if (action === "start") await recordFailedStart(tx, command, failures);
  }
}

/**
 * A service that could not start shows why, and must not keep a runner alive. One that is still trying to connect does,
 * and one that has had a later command is that command's to settle.
 */
async function recordFailedStart(tx: Sql, { environmentId, position }: CommandRow, failures: CommandFailure[]) {
  const isLater = and(
    eq(serviceCommands.environmentId, environmentId),
    gt(serviceCommands.position, position),
    ne(serviceCommands.action, "sequence"),
  );
  const overtaken = new Set((await tx.select().from(serviceCommands).where(isLater)).flatMap((each) => each.services));
  const causes = new Map(failures.map(({ service, message }) => [service, message.replaceAll("\0", "\uFFFD")]));
  for (const { name, status, statusMessage } of await serviceRows(tx, environmentId)) {
    const message = causes.get(name);
    if (message === undefined || overtaken.has(name) || status === "STARTED" || status === "WARNING") continue;
    // Its runner has reported the faults that it met itself, at their full length.
    const isNews = status !== "ERROR" || !statusMessage.startsWith(message.slice(0, -1));
    await tx
      .update(services)
      .set({ keepUp: false, ...(isNews && { status: "ERROR", statusMessage: message }) })
      .where(isService({ id: environmentId, name }));
    const event = { environmentId, service: name, at: NOW, level: "ERROR", type: "ERROR", message } as const;
    if (isNews) await tx.insert(serviceEvents).values(event);
  }
}

export function finishCommand(
  tenant: Tenant,
  runnerId: string,
  id: string,
  outcome: OrderOutcome & { leaseToken: string },
) {
  const { leaseToken, failures, sessions } = outcome;
  const isIt = and(
    eq(serviceCommands.id, id),
    eq(serviceCommands.runnerId, runnerId),
    eq(serviceCommands.leaseHash, sha256(leaseToken)),
  );
  return tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    const command = found((await tx.select().from(serviceCommands).where(isIt))[0], "command");
    if (command.finishedAt) return;
    await tx.update(serviceCommands).set({ failures, sessions, finishedAt: NOW }).where(isIt);
    if (command.action === "start" && failures.length > 0) await recordFailedStart(tx, command, failures);
  });
}
