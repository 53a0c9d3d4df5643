import { sql } from "drizzle-orm";
import { rowsOf } from "../db/rows.ts";
import { ApiError } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import { unknownTags } from "../tags/registry.ts";

const REMOVE_FOR_MILLIS = 20_000;
const PAST_EVERY_RUN = 2 ** 31 - 1;

/** Gives how many runs went. */
const removeFromMatrix = (tenant: Tenant, tag: string, matrix: string) =>
  tenant.transaction(async (tx) => {
    const findChangesFrom = (number: number) =>
      tx.execute(sql`select find_verdict_changes(${tenant.workspaceId}, ${matrix}, ${number})`);
    // For its lock alone, which must come before those of the rows, as it does for a run that closes.
    await findChangesFrom(PAST_EVERY_RUN);
    const removed = await rowsOf<{ number: number }>(
      tx,
      sql`delete from run_results where matrix = ${matrix} and ${tag} = any(tags) returning number`,
    );
    await findChangesFrom(removed.reduce((least, { number }) => Math.min(least, number), PAST_EVERY_RUN));
    return removed.length;
  });

/** The runs themselves and their reports stay. A matrix at a time, so that no run waits long to close. */
export async function removeRunsByTag(tenant: Tenant, { name }: { name: string }): Promise<{ removed: number }> {
  const deadline = performance.now() + REMOVE_FOR_MILLIS;
  const matrices = await tenant.transaction(async (tx) => {
    if ((await unknownTags(tx, [name])).length > 0) throw new ApiError("not_found", `There is no tag named "${name}".`);
    return rowsOf<{ matrix: string }>(tx, sql`select distinct matrix from run_results where ${name} = any(tags)`);
  });
  let removed = 0;
  for (const { matrix } of matrices) {
    if (performance.now() > deadline) {
      throw new ApiError(
        "unavailable",
        `${removed} runs were removed in the time that a request has. Ask again for the rest.`,
      );
    }
    removed += await removeFromMatrix(tenant, name, matrix);
  }
  return { removed };
}
