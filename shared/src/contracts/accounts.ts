import { z } from "zod";
import { idSchema, nameSchema, timeSchema } from "./common.ts";

/** From least to most: each role may do all that those before it may. */
export const ROLES = ["viewer", "tester", "admin"] as const;
export type Role = (typeof ROLES)[number];

export const MAX_API_KEYS = 200;
export const MIN_PASSWORD_LENGTH = 8;
export const MAX_PASSWORD_LENGTH = 128;

const emailSchema = z.email("must be an email address").max(254);

export const signUpSchema = z.object({
  name: nameSchema,
  email: emailSchema,
  password: z
    .string()
    .min(MIN_PASSWORD_LENGTH, `must be at least ${MIN_PASSWORD_LENGTH} characters`)
    .max(MAX_PASSWORD_LENGTH, `must be at most ${MAX_PASSWORD_LENGTH} characters`),
  workspace: nameSchema.optional(),
});

export const signInSchema = z.object({ email: emailSchema, password: z.string().max(MAX_PASSWORD_LENGTH) });

export const workspaceSchema = z.object({ id: idSchema, name: z.string() }).meta({ id: "Workspace" });
export type Workspace = z.output<typeof workspaceSchema>;

export const meSchema = z
  .object({
    /** Null for an API key. */
    user: z.object({ id: idSchema, name: z.string(), email: z.string() }).nullable(),
    workspace: workspaceSchema,
    role: z.enum(ROLES),
  })
  .meta({ id: "Me" });
export type Me = z.output<typeof meSchema>;

export const apiKeySchema = z.object({
  id: idSchema,
  name: z.string(),
  /** The key's first characters, to tell it from the others. */
  start: z.string(),
  role: z.enum(ROLES),
  createdAt: timeSchema,
  expiresAt: timeSchema.nullable(),
  lastUsedAt: timeSchema.nullable(),
});
export type ApiKey = z.output<typeof apiKeySchema>;

export const newApiKeySchema = z.object({
  name: nameSchema,
  role: z.enum(ROLES).default("tester"),
  expiresInDays: z.int().min(1).max(3650).optional(),
});
