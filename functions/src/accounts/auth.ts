import { randomUUID } from "node:crypto";
import { MAX_PASSWORD_LENGTH, MIN_PASSWORD_LENGTH } from "@tarpon/shared/contracts";
import { drizzleAdapter } from "better-auth/adapters/drizzle";
import { betterAuth } from "better-auth/minimal";
import { accounts, sessions, users, verifications } from "../db/schema/index.ts";
import type { Platform } from "../platform/platform.ts";
import { deriveKey } from "../platform/secrets.ts";

/** Passwords and sessions. Its own HTTP routes are not mounted: ours call it, so that the API has one error shape. */
export const createAuth = ({ database, origin, masterKey }: Platform) =>
  betterAuth({
    baseURL: origin,
    secret: deriveKey(masterKey, "sessions").toString("hex"),
    database: drizzleAdapter(database, {
      provider: "pg",
      schema: { user: users, session: sessions, account: accounts, verification: verifications },
    }),
    emailAndPassword: { enabled: true, minPasswordLength: MIN_PASSWORD_LENGTH, maxPasswordLength: MAX_PASSWORD_LENGTH },
    advanced: {
      cookiePrefix: "tarpon",
      useSecureCookies: origin.startsWith("https:"),
      database: { generateId: () => randomUUID() },
    },
    telemetry: { enabled: false },
    logger: { disabled: true },
  });

export type Auth = ReturnType<typeof createAuth>;
