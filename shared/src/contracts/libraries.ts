import { z } from "zod";
import { MAX_LIBRARY_PATH_LENGTH } from "../library/limits.ts";
import { LIBRARY_ACTIONS, START_MODES } from "../library/model.ts";
import { MAX_WORKSPACE_DICTIONARIES } from "./assets.ts";
import { countSchema, idSchema, nameSchema, pageQuerySchema, problemSchema, timeSchema } from "./common.ts";

export const MAX_LIBRARY_UPLOADS = 200;
/** The uploads of one request together, and again what they unpack to. */
export const MAX_LIBRARY_UPLOAD_BYTES = 200 * 1024 * 1024;
export const MAX_WORKSPACE_LIBRARIES = 500;
export const MAX_TEMPORARY_LIBRARIES = 5000;
export const MAX_TEST_LIBRARY_FILES = 5000;

const pathSchema = z
  .string()
  .min(1, "must not be empty")
  .max(MAX_LIBRARY_PATH_LENGTH, `must be at most ${MAX_LIBRARY_PATH_LENGTH} characters`)
  .regex(/^[^\p{Cc}\p{Cs}]*$/u, "must not hold control characters");

export const newLibrarySchema = z.strictObject({
  files: z
    .array(
      z.strictObject({
        uploadId: idSchema,
        path: pathSchema.optional().describe("Where it lies among the others. By default, its file name"),
        unpack: z.boolean().optional().describe("It is a zip that only carries files: its entries take its place"),
      }),
    )
    .min(1)
    .max(MAX_LIBRARY_UPLOADS),
  csvPath: pathSchema.optional().describe("Which file is the library CSV, where several could be"),
  name: nameSchema.optional().describe("By default, the CSV's name without its extension"),
  temporary: z.boolean().default(false).describe("It is not listed, replaces nothing, and is deleted after a day"),
  dictionaries: z
    .array(z.strictObject({ uploadId: idSchema, name: nameSchema.optional() }))
    .max(MAX_WORKSPACE_DICTIONARIES)
    .optional()
    .describe("For this library alone, in place of the workspace's"),
});
export type NewLibrary = z.output<typeof newLibrarySchema>;

const countsSchema = z.object({
  executors: countSchema,
  lists: countSchema,
  rejectedLists: countSchema,
  scripts: countSchema,
  services: countSchema,
});
export type LibraryCounts = z.output<typeof countsSchema>;

export const librarySchema = z
  .object({
    id: idSchema,
    name: z.string(),
    version: z.int().describe("How many times it has been uploaded"),
    csvName: z.string(),
    counts: countsSchema,
    errors: countSchema.describe("Each drops an executor or rejects a list"),
    size: countSchema.describe("Of its scripts"),
    updatedAt: timeSchema,
    updatedBy: z.string(),
    expiresAt: timeSchema.nullable().describe("Null unless it is temporary"),
  })
  .meta({ id: "Library" });
export type StoredLibrary = z.output<typeof librarySchema>;

export const libraryQuerySchema = pageQuerySchema.extend({
  search: nameSchema.optional().describe("Words that the name has, in any letter case"),
});
export type LibraryQuery = z.output<typeof libraryQuerySchema>;

export const savedLibrarySchema = z.object({ ...librarySchema.shape, problems: z.array(problemSchema) });
export type SavedLibrary = z.output<typeof savedLibrarySchema>;

const actionsSchema = z.array(z.enum(LIBRARY_ACTIONS));
const triggersSchema = z.object({ passed: actionsSchema, conditionallyPassed: actionsSchema, failed: actionsSchema });
const levelShape = {
  line: z.int(),
  name: z.string(),
  serviceLists: z.array(z.string()),
  variableSet: z.string().nullable(),
};

export const libraryOutlineSchema = z.object({
  ...savedLibrarySchema.shape,
  executors: z.array(
    z.object({
      ...levelShape,
      runner: z
        .object({ id: idSchema, kind: z.enum(["hosted", "self-hosted"]), status: z.string() })
        .nullable()
        .describe("The workspace's runner of this name. Without one, the executor gets a hosted runner"),
    }),
  ),
  serviceLists: z.array(
    z.object({ name: z.string(), services: z.array(z.object({ name: z.string(), startMode: z.enum(START_MODES) })) }),
  ),
  lists: z.array(
    z.object({
      ...levelShape,
      executor: z.string().nullable(),
      priority: z.number(),
      triggers: triggersSchema,
      scripts: countSchema,
      rejection: z.string().nullable(),
    }),
  ),
});
export type LibraryOutline = z.output<typeof libraryOutlineSchema>;

export const libraryScriptQuerySchema = pageQuerySchema.extend({
  list: z.coerce.number<string | number>().pipe(z.int32()).optional().describe("The line of a Script List"),
  executor: nameSchema.optional().describe("Whose options a list takes unless it is pinned. By default, the first's"),
  search: nameSchema.optional().describe("Words that the path has, in any letter case"),
});
export type LibraryScriptQuery = z.output<typeof libraryScriptQuerySchema>;

/** With the options that it would run with. Placeholders in tags are filled as if it started now. */
export const plannedScriptSchema = z.object({
  line: z.int(),
  name: z.string(),
  path: z.string(),
  list: z.string(),
  isRejected: z.boolean(),
  options: z.object({
    range: z.string(),
    statics: z.record(z.string(), z.string()),
    continueOnFailed: z.boolean(),
    skipOptional: z.boolean(),
    ignoreAskForContinue: z.boolean(),
    capture: z.boolean().optional(),
  }),
  autostart: z.boolean(),
  tags: z.array(z.string()),
  triggers: triggersSchema,
});
export type PlannedScript = z.output<typeof plannedScriptSchema>;

export const newTestLibraryFileSchema = z.strictObject({ uploadId: idSchema, overwrite: z.boolean().default(false) });

export const testLibraryFileSchema = z.object({
  id: idSchema,
  name: z.string(),
  size: countSchema,
  updatedAt: timeSchema,
});
export type TestLibraryFile = z.output<typeof testLibraryFileSchema>;
