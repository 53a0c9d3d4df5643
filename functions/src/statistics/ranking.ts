import type { Page, PageQuery } from "@tarpon/shared/contracts";
import { type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import type { Sql } from "../db/database.ts";
import { rowsOf } from "../db/rows.ts";
import { readCursor, toBoundedPage } from "../http/paging.ts";

/** A list that is put in order from small rows, of which only those that are shown are then described in full. */
export interface Ranking<Row, Item> {
  /** The rows, in order, without a limit. */
  query: SQL;
  describe(tx: Sql, rows: Row[]): Promise<Item[]> | Item[];
}

/** A column for a ranking's query. */
export const TOTAL = sql`count(*) over ()::int as total`;

const offsetOf = ({ cursor }: PageQuery) => readCursor(cursor, z.int32().min(0)) ?? 0;

/** Ends a ranking's query. It takes one row more than the page, to learn whether another follows. */
export const windowOf = (query: PageQuery) => sql`limit ${query.limit + 1} offset ${offsetOf(query)}`;

export const toRankedPage = <Item>(items: Item[], query: PageQuery): Page<Item> =>
  toBoundedPage(items, query, (last) => offsetOf(query) + items.indexOf(last) + 1);

async function readPage<Row, Item>(tx: Sql, ranking: Ranking<Row, Item>, query: PageQuery) {
  const rows = await rowsOf<Row>(tx, sql`${ranking.query} ${windowOf(query)}`);
  return { page: toRankedPage(await ranking.describe(tx, rows), query), first: rows[0] };
}

export const pageOf = async <Row, Item>(tx: Sql, ranking: Ranking<Row, Item>, query: PageQuery) =>
  (await readPage(tx, ranking, query)).page;

export async function countedPageOf<Row extends { total: number }, Item>(
  tx: Sql,
  ranking: Ranking<Row, Item>,
  query: PageQuery,
) {
  const { page, first } = await readPage(tx, ranking, query);
  return { ...page, total: first?.total ?? 0 };
}
