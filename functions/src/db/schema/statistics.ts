import type { FinishedOutcome, UserStatus } from "@tarpon/shared/contracts";
import type { Verdict } from "@tarpon/shared/report";
import {
  type AnyPgColumn,
  bigint,
  boolean,
  doublePrecision,
  foreignKey,
  index,
  integer,
  json,
  pgTable,
  primaryKey,
  text,
  unique,
  uuid,
} from "drizzle-orm/pg-core";
import { id, ownRowsOnly, time, timeOfInsert } from "./columns.ts";
import { runs } from "./runs.ts";
import { workspaceId } from "./workspaces.ts";

// The database function `record_statistics` fills the first four tables from `runs` and `run_cases`. They are narrow, so
// that a view can read a year of them. Each index starts with the workspace, which row-level security then tests once
// for a scan instead of once for a row. A `...Key` is the MD5 of users' text, which may be too long for an index.

const count = () => integer().notNull();
const runId = () =>
  uuid()
    .notNull()
    .references(() => runs.id, { onDelete: "cascade" });

/** A finished run. */
export const runResults = pgTable(
  "run_results",
  {
    workspaceId: workspaceId(),
    number: integer().notNull(),
    runId: runId(),
    ranAt: time().notNull(),
    seconds: doublePrecision().notNull(),
    passed: count(),
    conditionallyPassed: count(),
    failed: count(),
    notRun: count(),
    /** It ran every case of its matrix to the end. */
    isWhole: boolean().notNull(),
    /** Equal for two runs that have results for the same cases. */
    casesKey: uuid(),
    outcome: text().$type<FinishedOutcome>().notNull(),
    matrix: text().notNull(),
    environment: text(),
    tags: text().array().notNull(),
  },
  (table) => [
    primaryKey({ name: "run_results_key", columns: [table.workspaceId, table.number] }),
    unique("run_results_by_run").on(table.runId),
    index("run_results_by_time").on(table.workspaceId, table.ranAt),
    ownRowsOnly(),
  ],
);

const partOfRun = (name: string, table: { workspaceId: AnyPgColumn; runNumber: AnyPgColumn }) =>
  foreignKey({
    name,
    columns: [table.workspaceId, table.runNumber],
    foreignColumns: [runResults.workspaceId, runResults.number],
  }).onDelete("cascade");

const casePlace = () => ({
  workspaceId: workspaceId(),
  runNumber: integer().notNull(),
  order: integer().notNull(),
  ranAt: time().notNull(),
  hash: bigint({ mode: "number" }).notNull(),
});

export const caseResults = pgTable(
  "case_results",
  {
    ...casePlace(),
    seconds: doublePrecision().notNull(),
    /** Its type and id. */
    idKey: uuid().notNull(),
    repeat: count(),
    /** Its matrix, environment, type, id and repeat. Null if the end of the run failed it, which says nothing of it. */
    seriesKey: uuid(),
    reasonKey: uuid(),
    uncounted: boolean().notNull(),
    status: text().$type<Verdict>().notNull(),
  },
  (table) => [
    primaryKey({ name: "case_results_key", columns: [table.workspaceId, table.runNumber, table.order] }),
    index("case_results_by_id").on(
      table.workspaceId,
      table.idKey,
      table.runNumber,
      table.repeat,
      table.status,
      table.uncounted,
    ),
    index("case_results_by_series").on(
      table.workspaceId,
      table.seriesKey,
      table.runNumber,
      table.hash,
      table.ranAt,
      table.status,
    ),
    partOfRun("case_results_of_run", table),
    ownRowsOnly(),
  ],
);

/** The few case results that fail after a pass, or pass after a failure. */
export const verdictChanges = pgTable(
  "verdict_changes",
  {
    ...casePlace(),
    seriesKey: uuid().notNull(),
    failed: boolean().notNull(),
    /** It differs from the series' result before it, or is a failure with none before it. */
    fromPrevious: boolean().notNull(),
    /** It differs from the series' last result with the same hash. */
    fromSameHash: boolean().notNull(),
  },
  (table) => [
    primaryKey({ name: "verdict_changes_key", columns: [table.workspaceId, table.runNumber, table.order] }),
    index("verdict_changes_by_series").on(table.workspaceId, table.seriesKey, table.ranAt),
    partOfRun("verdict_changes_of_run", table),
    ownRowsOnly(),
  ],
);

/** A known bug that a run checked, with the `order` of each case that did. */
export const bugResults = pgTable(
  "bug_results",
  {
    workspaceId: workspaceId(),
    runNumber: integer().notNull(),
    bugKey: uuid().notNull(),
    reproducedIn: integer().array().notNull(),
    notReproducedIn: integer().array().notNull(),
    subject: text().notNull(),
    categories: text().array().notNull(),
  },
  (table) => [
    primaryKey({ name: "bug_results_key", columns: [table.workspaceId, table.runNumber, table.bugKey] }),
    index("bug_results_by_bug").on(table.workspaceId, table.bugKey, table.runNumber),
    partOfRun("bug_results_of_run", table),
    ownRowsOnly(),
  ],
);

export const caseReviews = pgTable(
  "case_reviews",
  {
    workspaceId: workspaceId(),
    runNumber: integer().notNull(),
    order: integer().notNull(),
    userStatus: text().$type<UserStatus>(),
    notes: json().$type<{ comment: string; fixRevision: string }>().notNull(),
    reviewedBy: text().notNull(),
    reviewedAt: timeOfInsert(),
  },
  (table) => [
    primaryKey({ name: "case_reviews_key", columns: [table.workspaceId, table.runNumber, table.order] }),
    partOfRun("case_reviews_of_run", table),
    ownRowsOnly(),
  ],
);

export const tagGroups = pgTable(
  "tag_groups",
  { id: id(), workspaceId: workspaceId(), name: text().notNull() },
  (table) => [unique("tag_groups_by_name").on(table.workspaceId, table.name), ownRowsOnly()],
);

/** Runs hold their tags by name. */
export const tags = pgTable(
  "tags",
  {
    id: id(),
    workspaceId: workspaceId(),
    name: text().notNull(),
    groupId: uuid().references(() => tagGroups.id, { onDelete: "set null" }),
  },
  (table) => [
    unique("tags_by_name").on(table.workspaceId, table.name),
    index("tags_by_group").on(table.groupId),
    ownRowsOnly(),
  ],
);
