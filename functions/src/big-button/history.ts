import type { LibraryScript } from "@tarpon/shared/library";
import { and, desc, eq, inArray, isNotNull, isNull } from "drizzle-orm";
import type { Sql } from "../db/database.ts";
import { bigButtonScripts, bigButtons } from "../db/schema/index.ts";
import { sha256 } from "../platform/secrets.ts";

const REMEMBERED_BIG_BUTTONS = 10;

export const historyKeyOf = ({ path, range }: LibraryScript) => sha256(JSON.stringify([path, range])).slice(0, 20);

/** How long each script last took, by its key. By the library's name, since a CI job uploads a new one each time. */
export async function lastDurations(tx: Sql, libraryName: string): Promise<Map<string | null, number | null>> {
  const { historyKey, seconds, status, bigButtonId } = bigButtonScripts;
  const recent = tx
    .select({ id: bigButtons.id })
    .from(bigButtons)
    .where(and(eq(bigButtons.libraryName, libraryName), isNull(bigButtons.rerunOf)))
    .orderBy(desc(bigButtons.number))
    .limit(REMEMBERED_BIG_BUTTONS);
  const rows = await tx
    .selectDistinctOn([historyKey], { historyKey, seconds })
    .from(bigButtonScripts)
    .innerJoin(bigButtons, eq(bigButtons.id, bigButtonId))
    .where(and(inArray(bigButtonId, recent), eq(status, "EXECUTED"), isNotNull(historyKey)))
    .orderBy(historyKey, desc(bigButtons.number));
  return new Map(rows.map((row) => [row.historyKey, row.seconds]));
}
