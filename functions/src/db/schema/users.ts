import { boolean, index, pgTable, text, uuid } from "drizzle-orm/pg-core";
import { id, time, timeOfInsert } from "./columns.ts";

// better-auth's tables. They belong to no workspace, so a tenant's transaction cannot read them at all.

const stamps = () => ({ createdAt: timeOfInsert(), updatedAt: timeOfInsert() });

export const users = pgTable("users", {
  id: id(),
  name: text().notNull(),
  email: text().notNull().unique(),
  emailVerified: boolean().notNull().default(false),
  image: text(),
  ...stamps(),
});

export const userId = () =>
  uuid()
    .notNull()
    .references(() => users.id, { onDelete: "cascade" });

export const sessions = pgTable(
  "sessions",
  {
    id: id(),
    userId: userId(),
    token: text().notNull().unique(),
    expiresAt: time().notNull(),
    ipAddress: text(),
    userAgent: text(),
    /** The workspace that it is in. Only membership gives access to it. */
    currentWorkspaceId: uuid(),
    ...stamps(),
  },
  (table) => [index("sessions_by_user").on(table.userId)],
);

export const accounts = pgTable(
  "accounts",
  {
    id: id(),
    userId: userId(),
    accountId: text().notNull(),
    providerId: text().notNull(),
    password: text(),
    accessToken: text(),
    refreshToken: text(),
    idToken: text(),
    accessTokenExpiresAt: time(),
    refreshTokenExpiresAt: time(),
    scope: text(),
    ...stamps(),
  },
  (table) => [index("accounts_by_user").on(table.userId)],
);

export const verifications = pgTable(
  "verifications",
  { id: id(), identifier: text().notNull(), value: text().notNull(), expiresAt: time().notNull(), ...stamps() },
  (table) => [index("verifications_by_identifier").on(table.identifier)],
);
