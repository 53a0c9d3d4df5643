import { eq } from "drizzle-orm";
import type { Sql } from "../db/database.ts";
import { objects, runFiles } from "../db/schema/index.ts";
import type { DictionarySource } from "./inputs.ts";

/** The run's matrix, then its dictionaries. None once its report has been cleaned up. */
export async function pinsOfRun(tx: Sql, runId: string): Promise<DictionarySource[]> {
  const rows = await tx
    .select({ name: runFiles.dictionaryName, object: objects })
    .from(runFiles)
    .innerJoin(objects, eq(objects.id, runFiles.objectId))
    .where(eq(runFiles.runId, runId))
    .orderBy(runFiles.position);
  return rows.map(({ name, object }) => ({ name: name ?? undefined, object }));
}
