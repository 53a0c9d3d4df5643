import { type ListResult, verdictOfScript } from "@tarpon/shared/library";
import { and, eq } from "drizzle-orm";
import type { Sql } from "../db/database.ts";
import { bigButtonLists, bigButtonScripts } from "../db/schema/index.ts";
import type { ListResult as ToldList } from "../notifications/news.ts";
import type { ListRow, ScriptRow } from "./big-buttons.ts";

export interface ListWithScripts extends ListRow {
  scripts: ScriptRow[];
}

export const isScriptOf = (bigButtonId: string, listLine?: number) =>
  and(
    eq(bigButtonScripts.bigButtonId, bigButtonId),
    listLine === undefined ? undefined : eq(bigButtonScripts.listLine, listLine),
  );

export const selectScripts = (tx: Sql, bigButtonId: string, listLine?: number): Promise<ScriptRow[]> =>
  tx.select().from(bigButtonScripts).where(isScriptOf(bigButtonId, listLine)).orderBy(bigButtonScripts.line);

export const selectLists = (tx: Sql, bigButtonId: string): Promise<ListRow[]> =>
  tx.select().from(bigButtonLists).where(eq(bigButtonLists.bigButtonId, bigButtonId)).orderBy(bigButtonLists.line);

/** In the library's order. */
export async function listsWithScripts(tx: Sql, bigButtonId: string): Promise<ListWithScripts[]> {
  const rows = await selectLists(tx, bigButtonId);
  const lists = new Map(rows.map((row): [number, ListWithScripts] => [row.line, { ...row, scripts: [] }]));
  for (const script of await selectScripts(tx, bigButtonId)) lists.get(script.listLine)?.scripts.push(script);
  return [...lists.values()];
}

export const asResult = (list: ListWithScripts): ListResult => ({
  ...list,
  finishedAt: list.finishedAt?.toISOString(),
});

export const asNews = ({ name, executor, state, scripts }: ListWithScripts): ToldList => ({
  name,
  executor,
  status: state === "QUEUED" ? "NOT_RUN" : state,
  scripts: scripts.map((script) => ({ ...script, verdict: verdictOfScript(script) })),
});
