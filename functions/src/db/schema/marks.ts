import type { RankingMark, RankingModel } from "@tarpon/shared/analysis";
import type { ActionRecord, MessageRecord } from "@tarpon/shared/report";
import { bigint, index, integer, json, pgTable, primaryKey, text, unique, uuid } from "drizzle-orm/pg-core";
import { ownRowsOnly, time, timeOfInsert } from "./columns.ts";
import { workspaceId } from "./workspaces.ts";

/** The marked failure, copied from its report. */
export interface Evidence {
  case: { id: string; description: string };
  action: Partial<ActionRecord>;
  /** The marked message first, then the other candidates. */
  messages: MessageRecord[];
  /** Some of it was too big to keep. */
  isAbridged?: true;
}

export const marks = pgTable(
  "marks",
  {
    workspaceId: workspaceId(),
    /** In the order marked. A changed mark is a new row. */
    position: bigint({ mode: "number" }).notNull().generatedAlwaysAsIdentity(),
    /** Of `example` and `evidence`. */
    format: integer().notNull().default(1),
    /** No foreign key: a mark outlives its run's report, and needs nothing of the run. */
    runId: uuid().notNull(),
    runNumber: integer().notNull(),
    matrixName: text().notNull(),
    order: integer().notNull(),
    action: integer().notNull(),
    row: integer().notNull(),
    messageId: bigint({ mode: "number" }).notNull(),
    example: json().$type<RankingMark>().notNull(),
    evidence: json().$type<Evidence>().notNull(),
    markedBy: text().notNull(),
    markedAt: timeOfInsert(),
  },
  (table) => [
    primaryKey({ name: "marks_key", columns: [table.workspaceId, table.runId, table.order, table.action] }),
    index("marks_in_order").on(table.workspaceId, table.position),
    ownRowsOnly(),
  ],
);

/** Its row is the lock under which a workspace's marks change, so the model is always that of the marks. */
export const rankingModels = pgTable(
  "ranking_models",
  {
    workspaceId: workspaceId(),
    /** Null while no mark teaches anything. */
    model: json().$type<RankingModel>(),
    trainedAt: time(),
  },
  (table) => [unique("ranking_models_once").on(table.workspaceId), ownRowsOnly()],
);
