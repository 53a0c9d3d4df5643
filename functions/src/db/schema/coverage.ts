import type { Outline } from "@tarpon/shared/contracts";
import type { RunTally } from "@tarpon/shared/coverage";
import { integer, json, pgTable, primaryKey, text, uuid } from "drizzle-orm/pg-core";
import { ownRowsOnly } from "./columns.ts";
import { runs } from "./runs.ts";
import { workspaceId } from "./workspaces.ts";

/** A finished run that has been counted. The row outlives the run's report. */
export const runCoverage = pgTable(
  "run_coverage",
  {
    workspaceId: workspaceId(),
    runId: uuid()
      .primaryKey()
      .references(() => runs.id, { onDelete: "cascade" }),
    /** Null when the report could not be read. */
    tally: json().$type<RunTally>(),
    /** Of the tally's JSON, so that a reader can bound what it takes at a time. */
    size: integer().notNull(),
    /** The hash of each dictionary's outline, as the run had it. */
    outlines: json().$type<[dictionary: string, hash: string][]>().notNull(),
  },
  () => [ownRowsOnly()],
);

/** Each version of a dictionary that a counted run had. It outlives the dictionary. */
export const coverageOutlines = pgTable(
  "coverage_outlines",
  {
    workspaceId: workspaceId(),
    hash: text().notNull(),
    format: integer().notNull(),
    outline: json().$type<Outline>().notNull(),
  },
  (table) => [primaryKey({ name: "coverage_outlines_key", columns: [table.workspaceId, table.hash] }), ownRowsOnly()],
);
