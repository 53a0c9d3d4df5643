import { eq } from "drizzle-orm";
import type { Sql } from "../db/database.ts";
import { bigButtonDictionaries, bigButtonExecutors, objects } from "../db/schema/index.ts";
import type { DictionarySource } from "../runs/inputs.ts";

export async function pinDictionaries(tx: Sql, bigButtonId: string, sources: DictionarySource[]): Promise<void> {
  const rows = sources.map(({ name, object }, position) => ({ bigButtonId, position, name, objectId: object.id }));
  if (rows.length) await tx.insert(bigButtonDictionaries).values(rows);
}

export const unpinDictionaries = (tx: Sql, bigButtonId: string) =>
  tx.delete(bigButtonDictionaries).where(eq(bigButtonDictionaries.bigButtonId, bigButtonId));

export async function pinnedDictionaries(tx: Sql, bigButtonId: string): Promise<DictionarySource[]> {
  const rows = await tx
    .select({ name: bigButtonDictionaries.name, object: objects })
    .from(bigButtonDictionaries)
    .innerJoin(objects, eq(objects.id, bigButtonDictionaries.objectId))
    .where(eq(bigButtonDictionaries.bigButtonId, bigButtonId))
    .orderBy(bigButtonDictionaries.position);
  return rows.map(({ name, object }) => ({ name: name ?? undefined, object }));
}

/** Undefined unless the environment is an executor's. */
export async function dictionariesOfExecutor(tx: Sql, environmentId: string): Promise<DictionarySource[] | undefined> {
  const [executor] = await tx
    .select({ bigButtonId: bigButtonExecutors.bigButtonId })
    .from(bigButtonExecutors)
    .where(eq(bigButtonExecutors.environmentId, environmentId));
  return executor && pinnedDictionaries(tx, executor.bigButtonId);
}
