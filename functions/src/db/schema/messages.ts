import type { Gap } from "@tarpon/shared/contracts";
import { sql } from "drizzle-orm";
import { bigint, boolean, index, integer, json, pgTable, text, unique, uuid } from "drizzle-orm/pg-core";
import { id, ownRowsOnly, time, timeOfInsert } from "./columns.ts";
import { runs } from "./runs.ts";
import { workspaceId } from "./workspaces.ts";

const long = () => bigint({ mode: "number" });

/**
 * A partition of message chunks in DynamoDB. A run's stream has the run's id. Messages' times are epoch microseconds
 * by the runner's clock. Insert only with the workspace locked: a tail counts on positions committing in order.
 */
export const messageStreams = pgTable(
  "message_streams",
  {
    id: id(),
    workspaceId: workspaceId(),
    position: long().notNull().generatedAlwaysAsIdentity(),
    runId: uuid().references(() => runs.id, { onDelete: "cascade" }),
    /** For a stream between runs, the only runner that may write to it. */
    runnerId: uuid(),
    /** The environment's id, or the run's if it brought its own services. */
    scope: text().notNull(),
    revision: integer().notNull().default(0),
    chunks: integer().notNull().default(0),
    stored: long().notNull().default(0),
    lost: long().notNull().default(0),
    firstAt: long(),
    lastAt: long(),
    gaps: json().$type<Gap[]>().notNull().default([]),
    /** How far the runner's clock is ahead of the database's. */
    clockLead: long(),
    /** Its writer closed it, so its tally is final. */
    sealed: boolean().notNull().default(false),
    /** It is sealed, and lost nothing. */
    complete: boolean().notNull().default(false),
    /** It was cut short, and the chunks that its writer never told of have since been counted. */
    salvaged: boolean().notNull().default(false),
    /** The chunks before this number, and the gaps before this time, were cleaned up. */
    firstChunk: integer().notNull().default(0),
    cleanedBefore: long().notNull().default(0),
    openedAt: timeOfInsert(),
    closedAt: time(),
  },
  (table) => [
    index("message_streams_by_scope").on(table.workspaceId, table.scope, table.position),
    index("message_streams_by_start").on(table.workspaceId, table.firstAt, table.position),
    index("message_streams_by_end").on(table.workspaceId, table.lastAt, table.position),
    index("message_streams_in_order").on(table.workspaceId, table.position),
    index("message_streams_incomplete").on(table.workspaceId, table.position).where(sql`not complete`),
    index("message_streams_unsalvaged").on(table.closedAt).where(sql`not sealed and not salvaged`),
    unique("message_streams_by_run").on(table.runId),
    ownRowsOnly(),
  ],
);
