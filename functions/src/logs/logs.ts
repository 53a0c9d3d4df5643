import { LOG_LEVELS, type LogQuery, MAX_LOG_LINES } from "@tarpon/shared/contracts";
import { and, desc, eq, inArray, lt, lte, type SQL, sql } from "drizzle-orm";
import type { Sql } from "../db/database.ts";
import { runnerLogs, serviceEvents, serviceLogs } from "../db/schema/index.ts";
import { findEnvironment } from "../environments/environments.ts";
import { findServiceRow, type ServiceAddress } from "../environments/services.ts";
import { BY_POSITION, readCursor, toBoundedPage } from "../http/paging.ts";
import type { Tenant } from "../platform/platform.ts";
import { findRunnerRow } from "../runner/runners.ts";

type LogTable = typeof runnerLogs | typeof serviceEvents | typeof serviceLogs;

export const isOfService = (table: typeof serviceEvents | typeof serviceLogs, { id, name }: ServiceAddress) =>
  and(eq(table.environmentId, id), eq(table.service, name));

/** Keeps the newest lines of one log. */
export async function trimLog(tx: Sql, table: LogTable, isOfLog: SQL | undefined): Promise<void> {
  const { position } = table;
  const [newestToGo] = await tx
    .select({ position })
    .from(table)
    .where(isOfLog)
    .orderBy(desc(position))
    .offset(MAX_LOG_LINES)
    .limit(1);
  if (newestToGo) await tx.delete(table).where(and(isOfLog, lte(position, newestToGo.position)));
}

function isWanted(table: LogTable, { cursor, level, search }: LogQuery): SQL | undefined {
  const before = readCursor(cursor, BY_POSITION);
  return and(
    before === undefined ? undefined : lt(table.position, before),
    level ? inArray(table.level, LOG_LEVELS.slice(LOG_LEVELS.indexOf(level))) : undefined,
    search ? sql`strpos(lower(${table.message}), lower(${search})) > 0` : undefined,
  );
}

const pageOf = <Row extends { position: number; at: Date }>(rows: Row[], query: LogQuery) =>
  toBoundedPage(
    rows.map(({ at, ...row }) => ({ ...row, at: at.toISOString() })),
    query,
    ({ position }) => position,
  );

async function readLog(tx: Sql, table: LogTable, isOfLog: SQL | undefined, query: LogQuery) {
  const { position, at, level, message } = table;
  const rows = await tx
    .select({ position, at, level, message })
    .from(table)
    .where(and(isOfLog, isWanted(table, query)))
    .orderBy(desc(position))
    .limit(query.limit + 1);
  return pageOf(rows, query);
}

export const readServiceLog = (tenant: Tenant, address: ServiceAddress, query: LogQuery) =>
  tenant.transaction(async (tx) => {
    await findServiceRow(tx, address);
    return readLog(tx, serviceLogs, isOfService(serviceLogs, address), query);
  });

export const readRunnerLog = (tenant: Tenant, id: string, query: LogQuery) =>
  tenant.transaction(async (tx) => {
    await findRunnerRow(tx, id);
    return readLog(tx, runnerLogs, eq(runnerLogs.runnerId, id), query);
  });

export const readEvents = (tenant: Tenant, id: string, query: LogQuery & { service?: string }) =>
  tenant.transaction(async (tx) => {
    await findEnvironment(tx, id);
    const { position, at, level, message, service, type, environmentId } = serviceEvents;
    const rows = await tx
      .select({ position, at, level, message, service, type })
      .from(serviceEvents)
      .where(
        and(
          eq(environmentId, id),
          query.service ? eq(service, query.service) : undefined,
          isWanted(serviceEvents, query),
        ),
      )
      .orderBy(desc(position))
      .limit(query.limit + 1);
    return pageOf(rows, query);
  });
