import type { BigButton, BigButtonQuery, BigButtonState, Page } from "@tarpon/shared/contracts";
import { fillPlaceholders } from "@tarpon/shared/library";
import { and, desc, eq, isNull, lt } from "drizzle-orm";
import type { Sql } from "../db/database.ts";
import { type bigButtonExecutors, type bigButtonLists, type bigButtonScripts, bigButtons } from "../db/schema/index.ts";
import { found } from "../http/errors.ts";
import { BY_NUMBER, readCursor, toBoundedPage } from "../http/paging.ts";
import type { Tenant } from "../platform/platform.ts";

export type BigButtonRow = typeof bigButtons.$inferSelect;
export type ExecutorRow = typeof bigButtonExecutors.$inferSelect;
export type ListRow = typeof bigButtonLists.$inferSelect;
export type ScriptRow = typeof bigButtonScripts.$inferSelect;

export const isUnfinished = isNull(bigButtons.finishedAt);

/** Those of the start. The row keeps their placeholders, so that a rerun fills them afresh. */
export const tagsOf = ({ tags, placeholders }: BigButtonRow) => [
  ...new Set(tags.map((tag) => fillPlaceholders(tag, placeholders))),
];

function stateOf({ phase, error, pausedAt }: BigButtonRow): BigButtonState {
  if (phase === "FINISHED") return phase;
  if (error) return "STOPPING";
  return pausedAt ? "PAUSED" : phase;
}

export function presentBigButton(row: BigButtonRow): BigButton {
  const { scripts: total, endedScripts: ended, passedScripts: passed } = row;
  return {
    id: row.id,
    number: row.number,
    library: { id: row.libraryId, name: row.libraryName },
    state: stateOf(row),
    outcome: row.outcome,
    error: row.error,
    interrupted: row.interrupted,
    tags: tagsOf(row),
    startedBy: row.startedBy,
    rerunOf: row.rerunOf,
    progress: total ? Math.floor((100 * ended) / total) : 100,
    scripts: { total, ended, passed, failed: ended - passed },
    passed: row.passed,
    conditionallyPassed: row.conditionallyPassed,
    failed: row.failed,
    createdAt: row.createdAt.toISOString(),
    startedAt: row.startedAt?.toISOString() ?? null,
    finishedAt: row.finishedAt?.toISOString() ?? null,
  };
}

export const findBigButtonRow = async (tx: Sql, id: string): Promise<BigButtonRow> =>
  found((await tx.select().from(bigButtons).where(eq(bigButtons.id, id)))[0], "Big Button");

export const findBigButton = async (tenant: Tenant, id: string): Promise<BigButton> =>
  presentBigButton(await tenant.transaction((tx) => findBigButtonRow(tx, id)));

/** Newest first. */
export async function listBigButtons(tenant: Tenant, query: BigButtonQuery): Promise<Page<BigButton>> {
  const { libraryId, outcome } = query;
  const before = readCursor(query.cursor, BY_NUMBER);
  const rows = await tenant.transaction((tx) =>
    tx
      .select()
      .from(bigButtons)
      .where(
        and(
          before === undefined ? undefined : lt(bigButtons.number, before),
          libraryId ? eq(bigButtons.libraryId, libraryId) : undefined,
          outcome === "unfinished" ? isUnfinished : outcome && eq(bigButtons.outcome, outcome),
        ),
      )
      .orderBy(desc(bigButtons.number))
      .limit(query.limit + 1),
  );
  return toBoundedPage(rows.map(presentBigButton), query, ({ number }) => number);
}
