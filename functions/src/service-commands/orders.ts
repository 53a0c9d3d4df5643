import type { OrderOutcome, ServiceOrder } from "@tarpon/shared/contracts";
import { messageOf } from "@tarpon/shared/problems";
import { and, eq, inArray, isNull, ne, or } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { NOW, type Sql } from "../db/database.ts";
import { serviceCommands, services } from "../db/schema/index.ts";
import { latestDictionaries } from "../documents/documents.ts";
import { findEnvironment } from "../environments/environments.ts";
import { serviceConfigs } from "../environments/services.ts";
import { found } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import { sha256 } from "../platform/secrets.ts";
import { failCommand, isUnfinishedCommandOf } from "../runner/processes.ts";
import { setupOf } from "../runner/setups.ts";

// The runner's side of a command.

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
      return {
        id,
        action,
        names,
        change,
        scope,
        setup: await setupOf(tx, scope, configs, await latestDictionaries(tx)),
      };
    }
    await failCommand(tx, command, configs);
    if (action === "start") await stopKeepingUp(tx, scope, names);
  }
}

/** A service that could not start must not keep a runner alive. One that is still trying to connect does. */
const stopKeepingUp = (tx: Sql, environmentId: string, names: string[]) =>
  tx
    .update(services)
    .set({ keepUp: false })
    .where(
      and(
        eq(services.environmentId, environmentId),
        inArray(services.name, names),
        ne(services.status, "STARTED"),
        ne(services.status, "WARNING"),
      ),
    );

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
    const { action, environmentId, finishedAt } = found(
      (await tx.select().from(serviceCommands).where(isIt))[0],
      "command",
    );
    if (finishedAt) return;
    await tx.update(serviceCommands).set({ failures, sessions, finishedAt: NOW }).where(isIt);
    if (action === "start")
      await stopKeepingUp(
        tx,
        environmentId,
        failures.map(({ service }) => service.replaceAll("\0", "")),
      );
  });
}
