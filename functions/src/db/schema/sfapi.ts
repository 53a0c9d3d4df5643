import { index, integer, pgTable, uuid } from "drizzle-orm/pg-core";
import { documents } from "./assets.ts";
import { ownRowsOnly } from "./columns.ts";
import { workspaceId } from "./workspaces.ts";

/** Sailfish's API gives each upload of a matrix an integer of its own, even when the name is taken. */
export const matrixNumbers = pgTable(
  "matrix_numbers",
  {
    number: integer().primaryKey().generatedAlwaysAsIdentity(),
    workspaceId: workspaceId(),
    documentId: uuid()
      .notNull()
      .references(() => documents.id, { onDelete: "cascade" }),
    version: integer().notNull(),
    /** On a matrix's newest number: a later version than this one is an edit, and takes the place of `version`. */
    editsAfter: integer(),
  },
  (table) => [index("matrix_numbers_by_document").on(table.documentId, table.number), ownRowsOnly()],
);
