import type { JobKind, JobState } from "@tarpon/shared/contracts";
import { sql } from "drizzle-orm";
import { bigint, boolean, index, integer, json, pgTable, text, uuid } from "drizzle-orm/pg-core";
import { objects } from "./assets.ts";
import { id, ownRowsOnly, time, timeOfInsert } from "./columns.ts";
import { workspaceId } from "./workspaces.ts";

export const jobs = pgTable(
  "jobs",
  {
    id: id(),
    workspaceId: workspaceId(),
    position: bigint({ mode: "number" }).notNull().generatedAlwaysAsIdentity(),
    kind: text().$type<JobKind>().notNull(),
    description: json().$type<string>().notNull(),
    request: json().notNull(),
    /** Started by the retention settings, and not by a person. */
    isRoutine: boolean().notNull().default(false),
    state: text().$type<JobState>().notNull().default("QUEUED"),
    /** When a worker may take it. The worker that has it keeps putting this off. */
    dueAt: timeOfInsert(),
    /** Names the worker that has it. */
    claim: uuid(),
    /** The turns in a row that died or failed. */
    failures: integer().notNull().default(0),
    counts: json().$type<Record<string, number>>().notNull().default({}),
    notes: json().$type<string[]>().notNull().default([]),
    error: json().$type<string>(),
    objectId: uuid().references(() => objects.id, { onDelete: "set null" }),
    createdAt: timeOfInsert(),
    finishedAt: time(),
  },
  (table) => [
    index("jobs_in_order").on(table.workspaceId, table.position),
    index("jobs_due").on(table.dueAt).where(sql`finished_at is null`),
    index("jobs_by_age").on(table.finishedAt),
    index("jobs_by_object").on(table.objectId),
    ownRowsOnly(),
  ],
);
