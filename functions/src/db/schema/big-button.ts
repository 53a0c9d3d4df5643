import type { BigButtonOutcome, RoutineCleanupTarget, RunOptions } from "@tarpon/shared/contracts";
import type { ListState, Placeholders, ScriptStatus } from "@tarpon/shared/library";
import { sql } from "drizzle-orm";
import {
  boolean,
  doublePrecision,
  index,
  integer,
  json,
  pgTable,
  primaryKey,
  text,
  unique,
  uuid,
} from "drizzle-orm/pg-core";
import { environments, objects } from "./assets.ts";
import { counter, id, ownRowsOnly, time, timeOfInsert } from "./columns.ts";
import { libraryVersions } from "./libraries.ts";
import { runners, workspaceId } from "./workspaces.ts";

// Only a transaction that has locked the workspace changes these. `line` is the row of the library's CSV.

const caseCounts = () => ({ passed: counter(), conditionallyPassed: counter(), failed: counter() });

export const bigButtons = pgTable(
  "big_buttons",
  {
    id: id(),
    workspaceId: workspaceId(),
    number: integer().notNull(),
    idempotencyKey: text(),
    requestHash: text(),
    libraryId: uuid().notNull(),
    libraryName: text().notNull(),
    libraryVersionId: uuid().references(() => libraryVersions.id, { onDelete: "set null" }),
    startedBy: text().notNull(),
    rerunOf: uuid(),
    tags: text().array().notNull(),
    placeholders: json().$type<Placeholders>().notNull(),
    reportsFolder: json().$type<string>().notNull(),
    /** With the workspace's defaults as they were at the start. */
    options: json().$type<RunOptions>().notNull(),
    /** The variable sets as they were at the start. Null once it has finished. */
    sealedVariableSets: text(),
    cleanup: json().$type<RoutineCleanupTarget[]>().notNull(),
    cleanupJobId: uuid(),
    phase: text().$type<"QUEUED" | "PREPARING" | "RUNNING" | "FINISHED">().notNull().default("QUEUED"),
    waitingFor: text(),
    pausedAt: time(),
    interrupted: boolean().notNull().default(false),
    /** Once it is set, no script starts. */
    error: text(),
    outcome: text().$type<BigButtonOutcome>(),
    warnings: json().$type<string[]>().notNull(),
    scripts: integer().notNull(),
    endedScripts: counter(),
    passedScripts: counter(),
    ...caseCounts(),
    createdAt: timeOfInsert(),
    startedAt: time(),
    finishedAt: time(),
  },
  (table) => [
    unique("big_buttons_by_number").on(table.workspaceId, table.number),
    unique("big_buttons_by_idempotency_key").on(table.workspaceId, table.idempotencyKey),
    index("big_buttons_unfinished").on(table.workspaceId, table.number).where(sql`finished_at is null`),
    index("big_buttons_by_library_name").on(table.workspaceId, table.libraryName, table.number),
    index("big_buttons_by_version").on(table.libraryVersionId),
    ownRowsOnly(),
  ],
);

const ofBigButton = () => ({
  workspaceId: workspaceId(),
  bigButtonId: uuid()
    .notNull()
    .references(() => bigButtons.id, { onDelete: "cascade" }),
});

/** Pinned until the Big Button has finished. */
export const bigButtonDictionaries = pgTable(
  "big_button_dictionaries",
  {
    ...ofBigButton(),
    position: integer().notNull(),
    objectId: uuid()
      .notNull()
      .references(() => objects.id),
    name: text(),
  },
  (table) => [
    primaryKey({ name: "big_button_dictionaries_key", columns: [table.bigButtonId, table.position] }),
    index("big_button_dictionaries_by_object").on(table.objectId),
    ownRowsOnly(),
  ],
);

export type ExecutorStep =
  | "INACTIVE"
  | "CONNECTING"
  | "STARTING"
  | "FREE"
  | "OPENING_LIST"
  | "BEFORE_SCRIPT"
  | "IN_SCRIPT"
  | "CLOSING_LIST"
  | "STOPPING"
  | "DONE";

export const bigButtonExecutors = pgTable(
  "big_button_executors",
  {
    ...ofBigButton(),
    line: integer().notNull(),
    name: text().notNull(),
    step: text().$type<ExecutorStep>().notNull().default("INACTIVE"),
    runnerId: uuid().references(() => runners.id, { onDelete: "set null" }),
    /** The runner's process that holds its services or, while it connects, the one that it lost. */
    processId: uuid(),
    environmentId: uuid().references(() => environments.id, { onDelete: "set null" }),
    /** The command to its services that it waits for. */
    commandId: uuid(),
    listLine: integer(),
    /** Since when it has been without its runner, or unable to queue its next script. */
    troubledSince: time(),
    /** Of its runner, since a script last came to its end. */
    losses: counter(),
    /** Once it is set, the executor takes no more work. */
    fault: text(),
    /** Where its services keep sequence numbers and sent messages in DynamoDB. Null once those are removed. */
    serviceStates: json().$type<{ scope: string; services: string[] }>(),
    /** The fault is that its runner is gone. */
    isCutOff: boolean().notNull().default(false),
  },
  (table) => [
    primaryKey({ name: "big_button_executors_key", columns: [table.bigButtonId, table.line] }),
    index("big_button_executors_by_runner").on(table.runnerId),
    index("big_button_executors_at_work").on(table.runnerId).where(sql`step <> 'DONE'`),
    index("big_button_executors_with_states").on(table.step).where(sql`service_states is not null`),
    index("big_button_executors_by_environment").on(table.environmentId),
    ownRowsOnly(),
  ],
);

export const bigButtonLists = pgTable(
  "big_button_lists",
  {
    ...ofBigButton(),
    line: integer().notNull(),
    name: json().$type<string>().notNull(),
    state: text().$type<ListState>().notNull(),
    pinnedTo: text(),
    priority: doublePrecision().notNull(),
    expectedSeconds: doublePrecision(),
    /** The executors that could not prepare it, and the last one's reason. */
    triedBy: json().$type<string[]>().notNull().default([]),
    fault: text(),
    /** The last that was ready to run its scripts. */
    executor: text(),
    finishedAt: time(),
  },
  (table) => [primaryKey({ name: "big_button_lists_key", columns: [table.bigButtonId, table.line] }), ownRowsOnly()],
);

export const bigButtonScripts = pgTable(
  "big_button_scripts",
  {
    ...ofBigButton(),
    line: integer().notNull(),
    listLine: integer().notNull(),
    name: json().$type<string>().notNull(),
    /** Of its path and range, to find how long it took before. Null where it runs its failed cases only. */
    historyKey: text(),
    /** The run whose failed cases are all that it is to run. */
    earlierRunId: uuid(),
    /** Null until it is reached, and `NONE` while its run is unfinished. */
    status: text().$type<ScriptStatus>(),
    cause: text(),
    executor: text(),
    runId: uuid(),
    runNumber: integer(),
    plannedCases: counter(),
    ...caseCounts(),
    seconds: doublePrecision(),
  },
  (table) => [
    primaryKey({ name: "big_button_scripts_key", columns: [table.bigButtonId, table.line] }),
    index("big_button_scripts_by_list").on(table.bigButtonId, table.listLine, table.line),
    ownRowsOnly(),
  ],
);
