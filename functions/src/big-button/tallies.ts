import type { BigButtonViewQuery } from "@tarpon/shared/contracts";
import type { ScriptEnding } from "@tarpon/shared/library";
import { and, count, eq, isNotNull, or, sql, sum } from "drizzle-orm";
import type { Sql } from "../db/database.ts";
import { bigButtonScripts } from "../db/schema/index.ts";
import type { BigButtonRow, ListRow, ScriptRow } from "./big-buttons.ts";
import { isScriptOf, selectLists } from "./results.ts";

// A view is polled for hours, so the database counts the scripts that it does not show.

/** Scripts of one list that ended alike, with their cases summed. It has the verdict of each of them. */
export interface Tally extends ScriptEnding {
  scripts: number;
}

export interface TalliedList extends ListRow {
  tallies: Tally[];
  /** At least those that were asked for, and those under way. */
  scripts: ScriptRow[];
}

const { line, listLine, status, passed, conditionallyPassed, failed } = bigButtonScripts;

const selectTallies = (tx: Sql, bigButtonId: string) =>
  tx
    .select({
      listLine,
      status,
      scripts: count(),
      passed: sum(passed).mapWith(Number),
      conditionallyPassed: sum(conditionallyPassed).mapWith(Number),
      failed: sum(failed).mapWith(Number),
    })
    .from(bigButtonScripts)
    .where(isScriptOf(bigButtonId))
    .groupBy(listLine, status, ...[passed, conditionallyPassed, failed].map((cases) => sql`${cases} > 0`));

function isAskedFor({ id, finishedAt }: BigButtonRow, query: BigButtonViewQuery) {
  if (query.scripts === "none") return undefined;
  return and(isScriptOf(id, query.list), query.scripts === "failed" && !finishedAt ? isNotNull(status) : undefined);
}

/** In the library's order. */
export async function talliedLists(tx: Sql, bigButton: BigButtonRow, query: BigButtonViewQuery) {
  const rows = await selectLists(tx, bigButton.id);
  const lists = new Map(rows.map((row): [number, TalliedList] => [row.line, { ...row, tallies: [], scripts: [] }]));
  for (const tally of await selectTallies(tx, bigButton.id)) lists.get(tally.listLine)?.tallies.push(tally);
  const isWanted = and(isScriptOf(bigButton.id), or(eq(status, "NONE"), isAskedFor(bigButton, query)));
  for (const script of await tx.select().from(bigButtonScripts).where(isWanted).orderBy(line)) {
    lists.get(script.listLine)?.scripts.push(script);
  }
  return [...lists.values()];
}
