import { and, eq, gt, lte, max, type SQL, sql } from "drizzle-orm";
import { environments, runnerLogs, runners, serviceLogs } from "../db/schema/index.ts";
import type { Tenant } from "../platform/platform.ts";
import { type FileNode, type FolderNode, safeName, totalOf } from "./nodes.ts";
import { smallFolder } from "./small-folder.ts";

type LogTable = typeof serviceLogs | typeof runnerLogs;

const LINES_PER_QUERY = 1000;

const lineOf = ({ at, level, message }: { at: Date; level: string; message: string }) =>
  `${at.toISOString()} ${level.padEnd(5)} ${message}\n`;

const BYTES_BESIDE_MESSAGE = lineOf({ at: new Date(0), level: "", message: "" }).length;

const factsOf = (table: LogTable) => ({
  size: sql`sum(octet_length(${table.message}) + ${BYTES_BESIDE_MESSAGE})`.mapWith(Number),
  modifiedAt: max(table.at),
  last: sql`max(${table.position})`.mapWith(Number),
});

type LogFacts = Pick<FileNode, "name" | "size" | "modifiedAt"> & { last: number };

/** It ends where the log did when it was listed, however fast that grows. */
function logFile(
  tenant: Tenant,
  table: LogTable,
  where: SQL | undefined,
  { name, size, modifiedAt, last }: LogFacts,
): FileNode {
  async function* read(): AsyncGenerator<string> {
    const { position, at, level, message } = table;
    for (let after: number | undefined = 0; after !== undefined; ) {
      const isNext: SQL | undefined = and(where, gt(position, after), lte(position, last));
      const lines = await tenant.transaction((tx) =>
        tx.select({ position, at, level, message }).from(table).where(isNext).orderBy(position).limit(LINES_PER_QUERY),
      );
      yield lines.map(lineOf).join("");
      after = lines[LINES_PER_QUERY - 1]?.position;
    }
  }
  return { name: safeName(`${name}.log`), size, modifiedAt, read };
}

const folderOf = (name: string, children: (FileNode | FolderNode)[]) =>
  smallFolder({ name: safeName(name), ...totalOf(children) }, async () => children);

async function serviceFolders(tenant: Tenant): Promise<FolderNode[]> {
  const rows = await tenant.transaction((tx) =>
    tx
      .select({
        id: environments.id,
        environment: environments.name,
        name: serviceLogs.service,
        ...factsOf(serviceLogs),
      })
      .from(serviceLogs)
      .innerJoin(environments, eq(environments.id, serviceLogs.environmentId))
      .groupBy(environments.id, serviceLogs.service),
  );
  const files = new Map(rows.map(({ environment }) => [environment, [] as FileNode[]]));
  for (const row of rows) {
    const where = and(eq(serviceLogs.environmentId, row.id), eq(serviceLogs.service, row.name));
    files.get(row.environment)?.push(logFile(tenant, serviceLogs, where, row));
  }
  return [...files].map(([environment, logs]) => folderOf(environment, logs));
}

async function runnerFiles(tenant: Tenant): Promise<FileNode[]> {
  const rows = await tenant.transaction((tx) =>
    tx
      .select({ id: runners.id, name: runners.name, ...factsOf(runnerLogs) })
      .from(runnerLogs)
      .innerJoin(runners, eq(runners.id, runnerLogs.runnerId))
      .groupBy(runners.id),
  );
  return rows.map((row) => logFile(tenant, runnerLogs, eq(runnerLogs.runnerId, row.id), row));
}

/** `logs/services/ENVIRONMENT/SERVICE.log` and `logs/runners/RUNNER.log`. */
export const logsFolder = async (tenant: Tenant): Promise<FolderNode> =>
  folderOf("logs", [
    folderOf("runners", await runnerFiles(tenant)),
    folderOf("services", await serviceFolders(tenant)),
  ]);
