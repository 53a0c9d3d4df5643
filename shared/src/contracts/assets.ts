import { z } from "zod";
import { countSchema, idSchema, nameSchema, pageQuerySchema, problemSchema, timeSchema } from "./common.ts";

export const MAX_UPLOAD_BYTES = 50 * 1024 * 1024;
export const MAX_ENVIRONMENT_SERVICES = 500;
export const MAX_WORKSPACE_DICTIONARIES = 200;
export const MAX_WORKSPACE_ENVIRONMENTS = 200;
export const MAX_SETTING_LENGTH = 100_000;
/** The settings of all the services of an environment or a run, as JSON. */
export const MAX_SERVICES_BYTES = 3 * 1024 * 1024;

export const newUploadSchema = z.object({
  fileName: nameSchema,
  size: countSchema.max(MAX_UPLOAD_BYTES, `must be at most ${MAX_UPLOAD_BYTES / 2 ** 20} MB`),
});

export const uploadSchema = z.object({
  id: idSchema,
  /** PUT exactly `size` bytes here. It may be relative to the server. */
  url: z.string(),
  expiresAt: timeSchema,
});
export type Upload = z.output<typeof uploadSchema>;

export const documentVersionSchema = z.object({
  version: z.int(),
  fileName: z.string(),
  size: countSchema,
  sha256: z.string(),
  updatedAt: timeSchema,
});

/** A matrix or a dictionary, at its latest version. */
export const documentSchema = documentVersionSchema.extend({ id: idSchema, name: z.string() });
export type StoredDocument = z.output<typeof documentSchema>;

export const DOCUMENT_ORDERS = ["name", "-name", "updated", "-updated", "size", "-size"] as const;
export type DocumentOrder = (typeof DOCUMENT_ORDERS)[number];

export const documentQuerySchema = pageQuerySchema.extend({
  search: nameSchema.optional().describe("Words that the name has, in any letter case"),
  sort: z.enum(DOCUMENT_ORDERS).default("name").describe("A minus reverses the order"),
});
export type DocumentQuery = z.output<typeof documentQuerySchema>;

export const savedDocumentSchema = documentSchema.extend({ problems: z.array(problemSchema) });

export const newDocumentSchema = z.object({
  uploadId: idSchema,
  /** By default a matrix takes its file's name, and a dictionary that name without the extension. */
  name: nameSchema.optional(),
  /** The version that this one follows, 0 for none. If the latest is another, the answer is a conflict. */
  baseVersion: countSchema.optional(),
});

const settingsSchema = z.record(nameSchema, z.string().max(MAX_SETTING_LENGTH));

/** It goes into the path of a URL, where a browser would take these for steps between folders. */
export const serviceNameSchema = nameSchema.refine((name) => name !== "." && name !== "..", 'must not be "." or ".."');

export const serviceConfigSchema = z.object({
  name: serviceNameSchema,
  type: nameSchema,
  settings: settingsSchema,
  variables: settingsSchema.optional(),
});
