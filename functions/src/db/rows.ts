import { type SQL, sql } from "drizzle-orm";
import type { Sql } from "./database.ts";

const camelCase = (name: string) => name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());

/**
 * The rows of a query that drizzle cannot build, with their columns' names in camel case. Drivers differ over 64-bit
 * integers and times, so cast those to `int` or `float8`, or pass them through `isoTime`.
 */
export async function rowsOf<Row>(tx: Sql, query: SQL): Promise<Row[]> {
  const { rows } = (await tx.execute(query)) as { rows: Record<string, unknown>[] };
  const names = Object.keys(rows[0] ?? {}).map((name) => [name, camelCase(name)] as const);
  return rows.map((row) => Object.fromEntries(names.map(([name, camel]) => [camel, row[name]])) as Row);
}

export const isoTime = (time: SQL) => sql`to_char(${time} at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;

/** One parameter, however long the list is. */
export const texts = (values: readonly (string | null)[]) => sql`${sql.param(values)}::text[]`;
export const integers = (values: readonly number[]) => sql`${sql.param(values)}::int[]`;
