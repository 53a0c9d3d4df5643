import type {
  CommandFailure,
  LogLevel,
  SequenceChange,
  ServiceAction,
  SessionNumbers,
  StoredServiceEvent,
} from "@tarpon/shared/contracts";
import { sql } from "drizzle-orm";
import { bigint, index, json, pgTable, text, uuid } from "drizzle-orm/pg-core";
import { environments } from "./assets.ts";
import { id, ownRowsOnly, time, timeOfInsert } from "./columns.ts";
import { runners, workspaceId } from "./workspaces.ts";

const environmentId = () =>
  uuid()
    .notNull()
    .references(() => environments.id, { onDelete: "cascade" });

const runnerId = () =>
  uuid()
    .notNull()
    .references(() => runners.id, { onDelete: "cascade" });

const logLine = () => ({
  workspaceId: workspaceId(),
  position: bigint({ mode: "number" }).primaryKey().generatedAlwaysAsIdentity(),
  at: time().notNull(),
  level: text().$type<LogLevel>().notNull(),
  message: text().notNull(),
});

export const serviceEvents = pgTable(
  "service_events",
  {
    ...logLine(),
    environmentId: environmentId(),
    service: text().notNull(),
    type: text().$type<StoredServiceEvent["type"]>().notNull(),
  },
  (table) => [
    index("service_events_by_environment").on(table.environmentId, table.position),
    index("service_events_by_service").on(table.environmentId, table.service, table.position),
    index("service_events_by_age").on(table.workspaceId, table.at),
    ownRowsOnly(),
  ],
);

export const serviceLogs = pgTable(
  "service_logs",
  { ...logLine(), environmentId: environmentId(), service: text().notNull() },
  (table) => [
    index("service_logs_by_service").on(table.environmentId, table.service, table.position),
    index("service_logs_by_age").on(table.workspaceId, table.at),
    ownRowsOnly(),
  ],
);

export const runnerLogs = pgTable("runner_logs", { ...logLine(), runnerId: runnerId() }, (table) => [
  index("runner_logs_by_runner").on(table.runnerId, table.position),
  ownRowsOnly(),
]);

export const serviceCommands = pgTable(
  "service_commands",
  {
    id: id(),
    workspaceId: workspaceId(),
    position: bigint({ mode: "number" }).generatedAlwaysAsIdentity(),
    environmentId: environmentId(),
    runnerId: runnerId(),
    action: text().$type<ServiceAction>().notNull(),
    services: json().$type<string[]>().notNull(),
    change: json().$type<SequenceChange>().notNull().default({}),
    /** Set once the runner has taken it. */
    leaseHash: text(),
    failures: json().$type<CommandFailure[]>().notNull().default([]),
    sessions: json().$type<SessionNumbers[]>().notNull().default([]),
    createdAt: timeOfInsert(),
    finishedAt: time(),
  },
  (table) => [
    index("service_commands_unfinished").on(table.runnerId, table.position).where(sql`finished_at is null`),
    index("service_commands_by_age").on(table.createdAt),
    ownRowsOnly(),
  ],
);
