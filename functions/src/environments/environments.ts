import type { Environment, Page, PageQuery } from "@tarpon/shared/contracts";
import { count, eq, gt, type SQL } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { only, type Sql } from "../db/database.ts";
import { environments, services } from "../db/schema/index.ts";
import { ApiError, found } from "../http/errors.ts";
import { BY_NAME, readCursor, toPage } from "../http/paging.ts";
import type { Tenant } from "../platform/platform.ts";
import { checkQuota } from "../quotas/quotas.ts";
import { hostedRunnerId, ringRunner } from "../runner/runners.ts";

async function selectEnvironments(tx: Sql, condition: SQL | undefined, limit = 1): Promise<Environment[]> {
  const rows = await tx
    .select({
      id: environments.id,
      name: environments.name,
      services: count(services.name),
      createdAt: environments.createdAt,
    })
    .from(environments)
    .leftJoin(services, eq(services.environmentId, environments.id))
    .where(condition)
    .groupBy(environments.id)
    .orderBy(environments.name)
    .limit(limit);
  return rows.map((row) => ({ ...row, createdAt: row.createdAt.toISOString() }));
}

export const findEnvironment = async (tx: Sql, id: string) =>
  found((await selectEnvironments(tx, eq(environments.id, id)))[0], "environment");

export async function listEnvironments(tenant: Tenant, query: PageQuery): Promise<Page<Environment>> {
  const after = readCursor(query.cursor, BY_NAME);
  const rows = await tenant.transaction((tx) =>
    selectEnvironments(tx, after ? gt(environments.name, after) : undefined, query.limit + 1),
  );
  return toPage(rows, query, ({ name }) => name);
}

export function createEnvironment(tenant: Tenant, name: string, { reuse = false } = {}): Promise<Environment> {
  return tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    const [existing] = await selectEnvironments(tx, eq(environments.name, name));
    if (existing && reuse) return existing;
    if (existing) throw new ApiError("conflict", `There is already an environment named "${name}".`);
    await checkQuota(tx, "environments");
    return findEnvironment(tx, only(await tx.insert(environments).values({ name }).returning()).id);
  });
}

export async function deleteEnvironment(tenant: Tenant, id: string): Promise<void> {
  const runnerId = await tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    found((await tx.delete(environments).where(eq(environments.id, id)).returning())[0], "environment");
    return hostedRunnerId(tx);
  });
  // So that it closes the environment's connections.
  await ringRunner(tenant, runnerId);
}
