import type { LogLevel, RunnerReport } from "@tarpon/shared/contracts";
import { and, eq } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { runnerLogs, serviceEvents, serviceLogs, services } from "../db/schema/index.ts";
import { isService } from "../environments/services.ts";
import { isOfService, trimLog } from "../logs/logs.ts";
import type { Tenant } from "../platform/platform.ts";
import { environmentsOf, runnerOfProcess } from "./processes.ts";
import { updateRunner } from "./runners.ts";

/** A log is trimmed at about one line in this many. Prime, so that no log that takes turns with others is missed. */
const TRIM_EVERY = 499;

const isTrimDue = ({ position }: { position: number }) => position % TRIM_EVERY === 0;
const asText = (text: string) => text.replaceAll("\0", "\uFFFD");

const toRow = ({ at, level, message }: { at: number; level: LogLevel; message: string }) => ({
  at: new Date(at / 1000),
  level,
  message: asText(message),
});

/** Records statuses, events and logs, of this runner's environments only. */
export function recordReport(tenant: Tenant, runnerId: string, report: RunnerReport): Promise<void> {
  return tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    const runner = await runnerOfProcess(tx, runnerId, report.processId);
    if (report.number <= runner.lastReport) return;
    await updateRunner(tx, runnerId, { lastReport: report.number });
    const scopes = new Set((await environmentsOf(tx, runner)).map(({ id }) => id));
    const own = <Item extends { scope: string; service: string }>(items: Item[]) =>
      items
        .filter(({ scope }) => scopes.has(scope))
        .map((item) => ({ ...item, environmentId: item.scope, service: asText(item.service) }));

    for (const { scope: id, service: name, stateId, status, message, sessions } of own(report.states)) {
      // CREATED says only that this process has not started it, as when it has read its numbers at rest.
      const change = { sessions, ...(status !== "CREATED" && { status, statusMessage: asText(message) }) };
      if (!change.status && !sessions) continue;
      await tx
        .update(services)
        .set(change)
        .where(and(isService({ id, name }), stateId ? eq(services.stateId, stateId) : undefined));
    }
    for (const [table, lines] of [
      [serviceEvents, report.events],
      [serviceLogs, report.logs],
    ] as const) {
      const rows = own(lines).map((line) => ({ ...line, ...toRow(line) }));
      if (rows.length === 0) continue;
      const { position, environmentId: id, service: name } = table;
      const added = await tx.insert(table).values(rows).returning({ position, id, name });
      for (const address of added.filter(isTrimDue)) await trimLog(tx, table, isOfService(table, address));
    }
    if (report.runnerLog.length === 0) return;
    const rows = report.runnerLog.map((line) => ({ ...toRow(line), runnerId }));
    const added = await tx.insert(runnerLogs).values(rows).returning({ position: runnerLogs.position });
    if (added.some(isTrimDue)) await trimLog(tx, runnerLogs, eq(runnerLogs.runnerId, runnerId));
  });
}
