import type { CurrentCase, Pause, RunCommand, RunOptions, RunState } from "@tarpon/shared/contracts";
import type { Problem } from "@tarpon/shared/problems";
import type { CaseSummary, RunHeader, RunStatus, Verdict } from "@tarpon/shared/report";
import { sql } from "drizzle-orm";
import { bigint, boolean, index, integer, json, pgTable, primaryKey, text, unique, uuid } from "drizzle-orm/pg-core";
import { documents, environments, objects } from "./assets.ts";
import { counter, id, ownRowsOnly, time, timeOfInsert } from "./columns.ts";
import { runners, workspaceId } from "./workspaces.ts";

// Users' text goes in `json`, not `jsonb`, which refuses a NUL.

export const runs = pgTable(
  "runs",
  {
    id: id(),
    workspaceId: workspaceId(),
    number: integer().notNull(),
    idempotencyKey: text(),
    /** With a key: what was asked for, to tell a repeat from a reuse. */
    requestHash: text(),
    startedBy: text().notNull().default(""),
    rerunOf: uuid(),
    bigButtonId: uuid(),
    tags: text().array().notNull().default([]),
    autostart: boolean().notNull().default(true),
    hasOwnDictionaries: boolean().notNull().default(false),
    /** What no run beside it may use. Null for the whole environment. */
    locks: json().$type<string[]>(),
    /** Of its dictionaries and services' settings. */
    setupHash: text().notNull().default(""),
    state: text().$type<RunState>().notNull().default("QUEUED"),
    status: text().$type<RunStatus>().notNull().default("NONE"),
    matrixId: uuid().references(() => documents.id, { onDelete: "set null" }),
    matrixName: text().notNull(),
    matrixVersion: integer(),
    environmentId: uuid().references(() => environments.id, { onDelete: "set null" }),
    environmentName: text(),
    scope: text().notNull(),
    services: json().$type<RunHeader["services"]>().notNull(),
    /** The services' whole settings, as they were when the run was asked for. */
    sealedServices: text().notNull(),
    options: json().$type<RunOptions>().notNull(),
    runnerId: uuid().references(() => runners.id, { onDelete: "set null" }),
    runnerName: text().notNull().default("hosted"),
    /** Null once the lease is withdrawn. */
    leaseHash: text(),
    leaseExpiresAt: time(),
    fence: integer(),
    stopRequested: boolean().notNull().default(false),
    /** The last that was given. It is pending while `obeyedCommands` is below `givenCommands`. */
    command: text().$type<RunCommand>(),
    givenCommands: counter(),
    obeyedCommands: counter(),
    pause: json().$type<Pause>(),
    plannedCases: integer().notNull(),
    recordedCases: counter(),
    passed: counter(),
    conditionallyPassed: counter(),
    failed: counter(),
    currentCase: json().$type<CurrentCase>(),
    problems: json().$type<Problem[]>().notNull(),
    createdAt: timeOfInsert(),
    startedAt: time(),
    finishedAt: time(),
    /** Cleanup has removed its report and the files that it pinned. */
    reportRemovedAt: time(),
    /** No runner takes a queued run that has one. Sailfish's names: before and after it is told to compile. */
    hold: text().$type<"PENDING" | "READY">(),
    /** Sailfish's `subfolder`, kept to be told back. */
    subFolder: text(),
    /** It is in no list of runs. The row stays, for statistics and Big Buttons. */
    deletedAt: time(),
  },
  (table) => [
    unique("runs_by_number").on(table.workspaceId, table.number),
    unique("runs_by_idempotency_key").on(table.workspaceId, table.idempotencyKey),
    index("runs_unfinished").on(table.runnerId, table.number).where(sql`state <> 'FINISHED'`),
    index("runs_by_big_button").on(table.bigButtonId, table.number).where(sql`big_button_id is not null`),
    index("runs_by_matrix").on(table.matrixId),
    index("runs_by_environment").on(table.environmentId),
    ownRowsOnly(),
  ],
);

const runId = () => uuid().references(() => runs.id, { onDelete: "cascade" });

/** The files that a run has pinned: its matrix at position 0, then its dictionaries. */
export const runFiles = pgTable(
  "run_files",
  {
    workspaceId: workspaceId(),
    runId: runId().notNull(),
    position: integer().notNull(),
    objectId: uuid()
      .notNull()
      .references(() => objects.id),
    dictionaryName: text(),
  },
  (table) => [
    primaryKey({ name: "run_files_key", columns: [table.runId, table.position] }),
    index("run_files_by_object").on(table.objectId),
    ownRowsOnly(),
  ],
);

export const runCases = pgTable(
  "run_cases",
  {
    workspaceId: workspaceId(),
    runId: runId().notNull(),
    order: integer().notNull(),
    caseId: text().notNull(),
    hash: bigint({ mode: "number" }).notNull(),
    status: text().$type<Verdict>().notNull(),
    startedAt: time().notNull(),
    finishedAt: time().notNull(),
    summary: json().$type<CaseSummary>().notNull(),
    /** `problemKeyOf(summary)`. Null also for a failed case that an older release recorded. */
    problem: text(),
  },
  (table) => [primaryKey({ name: "run_cases_key", columns: [table.runId, table.order] }), ownRowsOnly()],
);
