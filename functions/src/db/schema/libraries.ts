import type { LibraryCounts } from "@tarpon/shared/contracts";
import type { Library } from "@tarpon/shared/library";
import type { Problem } from "@tarpon/shared/problems";
import { sql } from "drizzle-orm";
import { index, integer, json, pgTable, primaryKey, text, unique, uniqueIndex, uuid } from "drizzle-orm/pg-core";
import { objects } from "./assets.ts";
import { id, ownRowsOnly, time, timeOfInsert } from "./columns.ts";
import { workspaceId } from "./workspaces.ts";

export const libraries = pgTable(
  "libraries",
  {
    id: id(),
    workspaceId: workspaceId(),
    /** Its id in Sailfish's API. */
    number: integer().notNull().generatedAlwaysAsIdentity(),
    name: text().notNull(),
    latestVersion: integer().notNull(),
    /** Set for a temporary library, which is not listed and may share its name. */
    expiresAt: time(),
  },
  (table) => [
    uniqueIndex("libraries_by_name").on(table.workspaceId, table.name).where(sql`expires_at is null`),
    unique("libraries_by_number").on(table.workspaceId, table.number),
    index("libraries_expiring").on(table.expiresAt).where(sql`expires_at is not null`),
    ownRowsOnly(),
  ],
);

/** One upload of a library. Its rows and files never change, and it outlives its library for the Big Buttons that ran it. */
export const libraryVersions = pgTable(
  "library_versions",
  {
    id: id(),
    workspaceId: workspaceId(),
    libraryId: uuid().references(() => libraries.id, { onDelete: "set null" }),
    version: integer().notNull(),
    name: text().notNull(),
    csvName: json().$type<string>().notNull(),
    library: json().$type<Library>().notNull(),
    /** Its services and variable sets. Their files are not kept. */
    sealedSecrets: text().notNull(),
    /** Its scripts, end to end. */
    packId: uuid()
      .notNull()
      .references(() => objects.id),
    /** Null where it takes the workspace's. */
    dictionaries: json().$type<{ objectId: string; name?: string }[]>(),
    counts: json().$type<LibraryCounts>().notNull(),
    problems: json().$type<Problem[]>().notNull(),
    errors: integer().notNull(),
    createdBy: text().notNull(),
    createdAt: timeOfInsert(),
    /** When it was replaced, or its library was deleted. */
    retiredAt: time(),
  },
  (table) => [
    unique("library_versions_in_order").on(table.libraryId, table.version),
    index("library_versions_by_pack").on(table.packId),
    index("library_versions_retired").on(table.retiredAt).where(sql`retired_at is not null`),
    ownRowsOnly(),
  ],
);

/** Where each script lies in its version's pack. */
export const libraryScripts = pgTable(
  "library_scripts",
  {
    workspaceId: workspaceId(),
    versionId: uuid()
      .notNull()
      .references(() => libraryVersions.id, { onDelete: "cascade" }),
    /** A path may be longer than an index's key. */
    pathHash: text().notNull(),
    start: integer().notNull(),
    size: integer().notNull(),
  },
  (table) => [primaryKey({ name: "library_scripts_key", columns: [table.versionId, table.pathHash] }), ownRowsOnly()],
);

/** What Sailfish calls the test library: files and zips that a later CSV names. Their objects are sealed. */
export const testLibraryFiles = pgTable(
  "test_library_files",
  {
    id: id(),
    workspaceId: workspaceId(),
    name: text().notNull(),
    size: integer().notNull(),
    objectId: uuid()
      .notNull()
      .references(() => objects.id),
    updatedAt: timeOfInsert(),
  },
  (table) => [
    unique("test_library_files_by_name").on(table.workspaceId, table.name),
    index("test_library_files_by_object").on(table.objectId),
    ownRowsOnly(),
  ],
);
