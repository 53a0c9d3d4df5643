import { z } from "zod";
import { MAX_SETTING_LENGTH, serviceNameSchema } from "./assets.ts";
import { countSchema, idSchema, nameSchema, timeSchema } from "./common.ts";
import { logLevelSchema, serviceStatusSchema } from "./services.ts";

/** Every workspace has it, and it can be neither renamed nor deleted. */
export const DEFAULT_ENVIRONMENT = "default";
export const MAX_VARIABLE_SETS = 200;
export const MAX_VARIABLE_SET_BYTES = 1024 * 1024;

const namedSchema = z.object({ id: idSchema, name: z.string() });

export const environmentSchema = z
  .object({
    id: idSchema,
    name: z.string(),
    services: countSchema,
    variableSet: namedSchema.nullable(),
    /** Null for the hosted runner. */
    runner: namedSchema.nullable(),
    createdAt: timeSchema,
  })
  .meta({ id: "Environment" });
export type Environment = z.output<typeof environmentSchema>;

export const environmentChangeSchema = z.strictObject({
  name: nameSchema.optional(),
  variableSetId: idSchema.nullable().optional(),
  runnerId: idSchema.nullable().optional().describe("Null for the hosted runner"),
});
export type EnvironmentChange = z.output<typeof environmentChangeSchema>;

export const serviceSchema = z
  .object({
    name: z.string(),
    type: z.string(),
    /** Without the secret ones. */
    settings: z.record(z.string(), z.string()),
    /** The names of the secret settings that have a value. */
    secrets: z.array(z.string()),
    variables: z.record(z.string(), z.string()),
    status: serviceStatusSchema,
    statusMessage: z.string(),
    /** Someone started it, so it stays up until someone stops it. */
    keepUp: z.boolean(),
    /** Null follows the workspace's setting. */
    logLevel: logLevelSchema.nullable(),
    updatedAt: timeSchema,
  })
  .meta({ id: "Service" });
export type Service = z.output<typeof serviceSchema>;

export const serviceChangeSchema = z.strictObject({
  name: serviceNameSchema.optional(),
  logLevel: logLevelSchema.nullable().optional(),
});
export type ServiceChange = z.output<typeof serviceChangeSchema>;

export const importSchema = z.object({
  uploadId: idSchema,
  existing: z.enum(["replace", "skip", "refuse"]).default("replace").describe("What to do where a name is taken"),
});
export type WhenExisting = z.output<typeof importSchema>["existing"];

export const newVariableSetSchema = z.strictObject({
  name: nameSchema,
  variables: z.record(nameSchema, z.string().trim().max(MAX_SETTING_LENGTH)),
  secrets: z.array(nameSchema).max(1000).optional().describe("Variables to treat as secret from now on"),
});
export type NewVariableSet = z.output<typeof newVariableSetSchema>;

export const variableSetSchema = z
  .object({
    id: idSchema,
    name: z.string(),
    /** Without the secret ones. */
    variables: z.record(z.string(), z.string()),
    secrets: z.array(z.string()),
    updatedAt: timeSchema,
  })
  .meta({ id: "VariableSet" });
export type StoredVariableSet = z.output<typeof variableSetSchema>;
