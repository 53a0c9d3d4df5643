import type { RoutineCleanupTarget } from "@tarpon/shared/contracts";
import { sql } from "drizzle-orm";
import { index, integer, json, pgTable, text, unique, uuid } from "drizzle-orm/pg-core";
import { bigButtons } from "./big-button.ts";
import { id, ownRowsOnly, time, timeOfInsert } from "./columns.ts";
import { libraries } from "./libraries.ts";
import { workspaceId } from "./workspaces.ts";

export const schedules = pgTable(
  "schedules",
  {
    id: id(),
    workspaceId: workspaceId(),
    name: text().notNull(),
    /** A schedule outlives its library, to say that nothing runs any more. */
    libraryId: uuid().references(() => libraries.id, { onDelete: "set null" }),
    libraryName: text().notNull(),
    cron: text().notNull(),
    timeZone: text().notNull(),
    tags: text().array().notNull(),
    cleanup: json().$type<RoutineCleanupTarget[]>().notNull(),
    /** Null while it is switched off. */
    dueAt: time(),
    /** Until when a sweeper has it, and how many have had it for this due time. */
    heldUntil: time(),
    tries: integer().notNull().default(0),
    lastDueAt: time(),
    lastBigButtonId: uuid().references(() => bigButtons.id, { onDelete: "set null" }),
    fault: json().$type<string>(),
    /** When that fault was last announced. */
    announcedAt: time(),
    createdBy: text().notNull(),
    createdAt: timeOfInsert(),
  },
  (table) => [
    unique("schedules_by_name").on(table.workspaceId, table.name),
    index("schedules_due").on(table.dueAt).where(sql`due_at is not null`),
    index("schedules_by_library").on(table.libraryId),
    ownRowsOnly(),
  ],
);
