import type { Actor, AuditOutcome, AuditPriority, Role, SettingsChange } from "@tarpon/shared/contracts";
import { bigint, index, integer, json, pgTable, text, unique, uuid } from "drizzle-orm/pg-core";
import { id, ownRowsOnly, time, timeOfInsert } from "./columns.ts";
import { workspaceId } from "./workspaces.ts";

export const workspaceSettings = pgTable(
  "workspace_settings",
  {
    workspaceId: workspaceId().primaryKey(),
    /** Only what an admin has set. */
    chosen: json().$type<SettingsChange>().notNull(),
  },
  () => [ownRowsOnly()],
);

export const auditEvents = pgTable(
  "audit_events",
  {
    id: id(),
    workspaceId: workspaceId(),
    position: bigint({ mode: "number" }).generatedAlwaysAsIdentity(),
    at: timeOfInsert(),
    priority: text().$type<AuditPriority>().notNull(),
    actorKind: text().$type<Actor["kind"]>().notNull(),
    actorId: uuid(),
    actorName: text().notNull(),
    action: text().notNull(),
    detail: text().notNull(),
    outcome: text().$type<AuditOutcome>().notNull(),
    request: text(),
    address: text(),
  },
  (table) => [
    index("audit_events_in_order").on(table.workspaceId, table.position),
    index("audit_events_by_priority").on(table.workspaceId, table.priority, table.position),
    index("audit_events_by_time").on(table.workspaceId, table.at),
    ownRowsOnly(),
  ],
);

export const invitations = pgTable(
  "invitations",
  {
    id: id(),
    workspaceId: workspaceId(),
    email: text().notNull(),
    role: text().$type<Role>().notNull(),
    tokenHash: text().notNull().unique("invitations_by_token"),
    invitedBy: text().notNull(),
    /** The user or API key that made it. */
    inviterId: uuid(),
    createdAt: timeOfInsert(),
    expiresAt: time().notNull(),
  },
  (table) => [unique("invitations_by_email").on(table.workspaceId, table.email), ownRowsOnly()],
);

/** Belongs to no workspace, so a tenant's transaction cannot read it at all. */
export const rateLimits = pgTable(
  "rate_limits",
  { key: text().primaryKey(), count: integer().notNull(), endsAt: time().notNull() },
  (table) => [index("rate_limits_ending").on(table.endsAt)],
);
