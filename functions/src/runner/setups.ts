import type { PinnedFile, RunnerSetup } from "@tarpon/shared/contracts";
import type { ServiceConfig } from "@tarpon/shared/services";
import { eq, sql } from "drizzle-orm";
import { only, type Sql } from "../db/database.ts";
import { services, workspaces } from "../db/schema/index.ts";
import type { StoredObject } from "../files/files.ts";
import type { DictionarySource } from "../runs/inputs.ts";

export const asPinned = ({ key, name, sha256 }: StoredObject): PinnedFile => ({
  key,
  fileName: name,
  sha256: sha256 ?? "",
});

export async function setupOf(
  tx: Sql,
  scope: string,
  configs: ServiceConfig[],
  dictionaries: DictionarySource[],
): Promise<RunnerSetup> {
  const raised = await tx
    .update(workspaces)
    .set({ lastFence: sql`${workspaces.lastFence} + 1` })
    .returning({ fence: workspaces.lastFence });
  const stored = await tx
    .select({ name: services.name, stateId: services.stateId })
    .from(services)
    .where(eq(services.environmentId, scope));
  return {
    scope,
    fence: only(raised).fence,
    services: configs,
    dictionaries: dictionaries.map(({ name, object }) => ({ ...asPinned(object), name })),
    stateIds: stored.map(({ name, stateId }) => [name, stateId]),
  };
}
