import type { DeliveryAttempt, DeliveryState, MailSettingsChange, WebhookEvent } from "@tarpon/shared/contracts";
import { sql } from "drizzle-orm";
import { bigint, boolean, index, integer, json, pgTable, text, uuid } from "drizzle-orm/pg-core";
import { id, ownRowsOnly, time, timeOfInsert } from "./columns.ts";
import { workspaceId } from "./workspaces.ts";

const position = () => bigint({ mode: "number" }).notNull().generatedAlwaysAsIdentity();

export const mailSettings = pgTable(
  "mail_settings",
  {
    workspaceId: workspaceId().primaryKey(),
    /** Only what an admin has set. */
    chosen: json().$type<MailSettingsChange>().notNull(),
  },
  () => [ownRowsOnly()],
);

/** Notifications only. A mail that lets its reader in, such as an invitation, is never stored. */
export const mails = pgTable(
  "mails",
  {
    id: id(),
    workspaceId: workspaceId(),
    position: position(),
    purpose: text().$type<"result" | "action" | "test">().notNull(),
    subject: json().$type<string>().notNull(),
    body: json().$type<{ format: 1; text: string; html: string }>().notNull(),
    createdAt: timeOfInsert(),
  },
  (table) => [
    index("mails_in_order").on(table.workspaceId, table.position),
    index("mails_by_age").on(table.createdAt),
    ownRowsOnly(),
  ],
);

export const webhooks = pgTable(
  "webhooks",
  {
    id: id(),
    workspaceId: workspaceId(),
    name: text().notNull(),
    url: text().notNull(),
    events: text().array().$type<WebhookEvent[]>().notNull(),
    skipBigButtonRuns: boolean().notNull(),
    enabled: boolean().notNull(),
    sealedSecret: text().notNull(),
    sealedOldSecret: text(),
    oldSecretUntil: time(),
    createdAt: timeOfInsert(),
  },
  (table) => [index("webhooks_by_workspace").on(table.workspaceId), ownRowsOnly()],
);

/** One mail to one recipient, or one event to one webhook. */
export const deliveries = pgTable(
  "deliveries",
  {
    id: id(),
    workspaceId: workspaceId(),
    position: position(),
    mailId: uuid().references(() => mails.id, { onDelete: "cascade" }),
    recipient: text(),
    webhookId: uuid().references(() => webhooks.id, { onDelete: "cascade" }),
    event: json().$type<{ format: 1; id: string; type: string; summary: string; body: string }>(),
    state: text().$type<DeliveryState>().notNull().default("pending"),
    /** When a dispatcher may take it. Taking it puts this off, which is the lease. */
    dueAt: timeOfInsert(),
    /** Names the attempt that is under way. */
    claim: uuid(),
    /** The attempts that failed since it was queued, or queued again. */
    failures: integer().notNull().default(0),
    attempts: json().$type<DeliveryAttempt[]>().notNull().default([]),
    createdAt: timeOfInsert(),
    finishedAt: time(),
  },
  (table) => [
    index("deliveries_due").on(table.dueAt).where(sql`state = 'pending'`),
    index("deliveries_by_mail").on(table.mailId),
    index("deliveries_by_webhook").on(table.webhookId, table.position),
    index("deliveries_by_age").on(table.finishedAt),
    ownRowsOnly(),
  ],
);
