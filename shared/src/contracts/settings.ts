import { z } from "zod";
import { nameSchema } from "./common.ts";
import { comparisonOptions } from "./run-options.ts";

/** From the most talkative to the least. */
export const LOG_LEVELS = ["DEBUG", "INFO", "WARN", "ERROR"] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

export const MAX_EXCLUDED_MESSAGES = 500;
export const MAX_PARALLEL_RUNS = 16;
export const MAX_STORAGE_QUEUE_MEGABYTES = 1024;
export const MAX_RETENTION_DAYS = 36_500;

const days = z.int().min(1).max(MAX_RETENTION_DAYS).nullable();

const retentionSchema = z
  .strictObject({ reports: days, matrices: days, messages: days, events: days, logs: days, audit: days })
  .describe("How many days each kind of data is kept. Null keeps it until it is cleaned up by hand");

export const workspaceSettingsSchema = z
  .strictObject({
    excludedMessages: z
      .array(nameSchema)
      .max(MAX_EXCLUDED_MESSAGES)
      .describe("Names of messages to leave out of the message store. Reports still show them"),
    storeAdminMessages: z.boolean().describe("Store session messages, such as heartbeats"),
    failUnexpected: comparisonOptions.failUnexpected,
    precision: comparisonOptions.precision,
    similarOrder: comparisonOptions.similarOrder,
    parallelRuns: z.int().min(1).max(MAX_PARALLEL_RUNS).describe("How many runs that share no service may go at once"),
    holdIfServicesNotStarted: z.boolean().describe("With autostart off, a run waits for a service that is down"),
    storageQueueMegabytes: z
      .int()
      .min(1)
      .max(MAX_STORAGE_QUEUE_MEGABYTES)
      .describe("How much of a runner's memory may hold messages that wait to be stored"),
    serviceLogLevel: z.enum(LOG_LEVELS).describe("For a service that has no level of its own"),
    runnerLogLevel: z.enum(LOG_LEVELS).describe("For what a runner says of its own work"),
    retentionDays: retentionSchema,
  })
  .meta({ id: "Settings" });
export type WorkspaceSettings = z.output<typeof workspaceSettingsSchema>;

export const DEFAULT_SETTINGS: WorkspaceSettings = {
  excludedMessages: [],
  storeAdminMessages: true,
  failUnexpected: "N",
  precision: "1e-10",
  similarOrder: "nearest",
  parallelRuns: 4,
  holdIfServicesNotStarted: true,
  storageQueueMegabytes: 32,
  serviceLogLevel: "INFO",
  runnerLogLevel: "INFO",
  retentionDays: { reports: null, matrices: null, messages: null, events: null, logs: null, audit: null },
};

/** What is left out stays as it is, within `retentionDays` too. */
export const settingsChangeSchema = workspaceSettingsSchema
  .extend({ retentionDays: retentionSchema.partial() })
  .partial();
export type SettingsChange = z.output<typeof settingsChangeSchema>;
