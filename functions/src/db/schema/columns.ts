import { sql } from "drizzle-orm";
import { integer, pgPolicy, pgRole, timestamp, uuid } from "drizzle-orm/pg-core";

export const TENANT_ROLE = "tarpon_tenant";
export const WORKSPACE_SETTING = "tarpon.workspace";

/** Null outside a tenant's transaction, and so equal to no row's workspace. */
export const CURRENT_WORKSPACE = `nullif(current_setting('${WORKSPACE_SETTING}', true), '')::uuid`;

export const id = () => uuid().primaryKey().defaultRandom();
export const counter = () => integer().notNull().default(0);
export const time = () => timestamp({ withTimezone: true });
export const timeOfInsert = () => time().notNull().defaultNow();

/** Row-level security: a tenant's transaction reads and writes its own workspace's rows, and no others. */
export function ownRowsOnly(column = "workspace_id") {
  const own = sql.raw(`${column} = ${CURRENT_WORKSPACE}`);
  return pgPolicy("own_rows_only", { to: pgRole(TENANT_ROLE).existing(), using: own, withCheck: own });
}
