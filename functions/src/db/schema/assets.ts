import type { LogLevel, SessionNumbers } from "@tarpon/shared/contracts";
import type { ServiceStatus } from "@tarpon/shared/services";
import { sql } from "drizzle-orm";
import { bigint, boolean, index, integer, json, pgTable, primaryKey, text, unique, uuid } from "drizzle-orm/pg-core";
import { id, ownRowsOnly, time, timeOfInsert } from "./columns.ts";
import { runners, workspaceId } from "./workspaces.ts";

/** Every S3 object. The row comes first, so that no object is ever unaccounted for. */
export const objects = pgTable(
  "objects",
  {
    id: id(),
    workspaceId: workspaceId(),
    kind: text().$type<"upload" | "file" | "part" | "capture" | "report" | "download" | "profile">().notNull(),
    key: text().notNull().unique(),
    name: text().notNull(),
    size: bigint({ mode: "number" }).notNull(),
    sha256: text(),
    /** For a report or one of its parts. */
    runId: uuid(),
    createdAt: timeOfInsert(),
    /** After this the sweeper removes it, unless a run has pinned it. */
    expiresAt: time(),
  },
  (table) => [
    index("objects_by_run").on(table.runId, table.name),
    index("objects_by_workspace").on(table.workspaceId, table.kind),
    index("objects_expiring").on(table.expiresAt).where(sql`expires_at is not null`),
    ownRowsOnly(),
  ],
);

export type DocumentKind = "matrix" | "dictionary";

export const documents = pgTable(
  "documents",
  {
    id: id(),
    workspaceId: workspaceId(),
    kind: text().$type<DocumentKind>().notNull(),
    name: text().notNull(),
    latestVersion: integer().notNull(),
  },
  (table) => [unique("documents_by_name").on(table.workspaceId, table.kind, table.name), ownRowsOnly()],
);

export const documentVersions = pgTable(
  "document_versions",
  {
    workspaceId: workspaceId(),
    documentId: uuid()
      .notNull()
      .references(() => documents.id, { onDelete: "cascade" }),
    version: integer().notNull(),
    objectId: uuid()
      .notNull()
      .references(() => objects.id),
    createdAt: timeOfInsert(),
  },
  (table) => [
    primaryKey({ name: "document_versions_key", columns: [table.documentId, table.version] }),
    index("document_versions_by_object").on(table.objectId),
    ownRowsOnly(),
  ],
);

export const variableSets = pgTable(
  "variable_sets",
  {
    id: id(),
    workspaceId: workspaceId(),
    name: text().notNull(),
    /** Every value: any of them may come to be bound to a password. */
    sealedVariables: text().notNull(),
    /** In lower case. */
    secretNames: json().$type<string[]>().notNull(),
    updatedAt: timeOfInsert(),
  },
  (table) => [unique("variable_sets_by_name").on(table.workspaceId, table.name), ownRowsOnly()],
);

export const environments = pgTable(
  "environments",
  {
    id: id(),
    workspaceId: workspaceId(),
    name: text().notNull(),
    variableSetId: uuid().references(() => variableSets.id),
    /** Null for the hosted runner. */
    runnerId: uuid().references(() => runners.id),
    createdAt: timeOfInsert(),
  },
  (table) => [unique("environments_by_name").on(table.workspaceId, table.name), ownRowsOnly()],
);

export const services = pgTable(
  "services",
  {
    workspaceId: workspaceId(),
    environmentId: uuid()
      .notNull()
      .references(() => environments.id, { onDelete: "cascade" }),
    name: text().notNull(),
    type: text().notNull(),
    settings: json().$type<Record<string, string>>().notNull(),
    secretNames: json().$type<string[]>().notNull(),
    sealedSecrets: text().notNull(),
    variables: json().$type<Record<string, string>>().notNull(),
    /** Names its sequence numbers and sent messages in DynamoDB, whatever it is renamed to. */
    stateId: uuid().notNull().defaultRandom(),
    logLevel: text().$type<LogLevel>(),
    /** Someone started it, so it keeps its runner alive, and the next runner starts it again. */
    keepUp: boolean().notNull().default(false),
    status: text().$type<ServiceStatus>().notNull().default("CREATED"),
    statusMessage: text().notNull().default(""),
    sessions: json().$type<SessionNumbers[]>().notNull().default([]),
    updatedAt: timeOfInsert(),
  },
  (table) => [primaryKey({ name: "services_key", columns: [table.environmentId, table.name] }), ownRowsOnly()],
);
