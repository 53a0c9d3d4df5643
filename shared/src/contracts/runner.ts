import { z } from "zod";
import { RUN_STATUSES } from "../report/model.ts";
import { serviceConfigSchema } from "./assets.ts";
import { countSchema, idSchema, problemSchema } from "./common.ts";
import { runOptionsSchema } from "./run-options.ts";
import { caseSummarySchema, currentCaseSchema } from "./runs.ts";

// What a runner and the API say to each other.

export const MAX_CASES_PER_PROGRESS = 100;

const accessSchema = z.object({
  endpoint: z.string().optional(),
  credentials: z.object({ accessKeyId: z.string(), secretAccessKey: z.string(), sessionToken: z.string().optional() }),
});

export const storageConfigSchema = z.object({
  region: z.string(),
  dynamodb: accessSchema.extend({ table: z.string() }),
  s3: accessSchema.extend({ bucket: z.string() }),
  sqs: accessSchema.extend({ queuePrefix: z.string() }),
});
export type StorageConfig = z.output<typeof storageConfigSchema>;

export const runnerSessionSchema = z.object({
  workspaceId: idSchema,
  runnerId: idSchema,
  storage: storageConfigSchema,
  queueUrl: z.string(),
  leaseMillis: z.int(),
});
export type RunnerSession = z.output<typeof runnerSessionSchema>;

/** The runner makes the token up, so that a claim whose answer was lost can be repeated. */
export const leaseSchema = z.object({ leaseToken: z.string().regex(/^[\w-]{32,128}$/) });

const pinnedFileSchema = z.object({ key: z.string(), fileName: z.string(), sha256: z.string() });
export type PinnedFile = z.output<typeof pinnedFileSchema>;

export const assignmentSchema = z.object({
  runId: idSchema,
  /** Rises with every claim. A store refuses a write whose fence is lower than the last one's. */
  fence: z.int(),
  matrix: pinnedFileSchema,
  dictionaries: z.array(pinnedFileSchema.extend({ name: z.string().optional() })),
  services: z.array(serviceConfigSchema),
  options: runOptionsSchema,
  environmentName: z.string().optional(),
  /** Runs with the same scope share sequence numbers and message history. */
  scope: z.string(),
});
export type Assignment = z.output<typeof assignmentSchema>;

export const claimSchema = z.object({
  assignment: assignmentSchema.nullable(),
  /** The scopes whose connections may stay up. */
  liveScopes: z.array(z.string()),
});
export type Claim = z.output<typeof claimSchema>;

export const messageTallySchema = z.object({ chunks: countSchema, stored: countSchema, lost: countSchema });
export type MessageTally = z.output<typeof messageTallySchema>;

/** The messages of an environment between two runs. */
export const idleStreamSchema = z.object({ scope: idSchema, messages: messageTallySchema, closed: z.boolean() });
export type IdleStream = z.output<typeof idleStreamSchema>;

export const progressSchema = leaseSchema.extend({
  cases: z.array(caseSummarySchema).max(MAX_CASES_PER_PROGRESS).default([]),
  currentCase: currentCaseSchema.nullable().default(null),
  messages: messageTallySchema,
});

export type Progress = Omit<z.output<typeof progressSchema>, "leaseToken">;

export const partNameSchema = z.string().regex(/^\w[\w.-]{0,99}$/, "must be the name of a report part");
export const reportPartSchema = leaseSchema.extend({ name: partNameSchema, size: countSchema });

export const outcomeSchema = leaseSchema.extend({
  status: z.enum(RUN_STATUSES).exclude(["NONE"]),
  /** How many cases the runner saw finish: the API holds it against those it recorded. */
  cases: countSchema,
  problems: z.array(problemSchema),
  messages: messageTallySchema,
});
export type Outcome = Omit<z.output<typeof outcomeSchema>, "leaseToken">;

export const historyQuerySchema = leaseSchema.extend({
  fromMicros: z
    .number()
    .min(0)
    .max(2 ** 53)
    .optional(),
  cursor: z.string().max(200).optional(),
});

export const messageStreamSchema = z.object({ id: idSchema, chunks: countSchema, complete: z.boolean() });
export type MessageStream = z.output<typeof messageStreamSchema>;
