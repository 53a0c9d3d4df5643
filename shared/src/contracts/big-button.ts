import { z } from "zod";
import { SCRIPT_STATUSES } from "../library/outcome.ts";
import { VERDICTS } from "../report/model.ts";
import { countSchema, idSchema, nameSchema, pageQuerySchema, timeSchema } from "./common.ts";
import { ROUTINE_CLEANUP_TARGETS } from "./jobs.ts";
import { MAX_RUN_TAGS } from "./runs.ts";

export const MAX_UNFINISHED_BIG_BUTTONS = 100;

/** `QUEUED`: an earlier Big Button has one of its runners. `STOPPING`: it was interrupted, and is tidying up. */
export const BIG_BUTTON_STATES = ["QUEUED", "PREPARING", "RUNNING", "PAUSED", "STOPPING", "FINISHED"] as const;
export type BigButtonState = (typeof BIG_BUTTON_STATES)[number];

export const BIG_BUTTON_OUTCOMES = VERDICTS;
export type BigButtonOutcome = (typeof BIG_BUTTON_OUTCOMES)[number];

/** `CONNECTING`: its runner is not online. `WAITING`: it is ready, and no list is left for it at the moment. */
export const BIG_BUTTON_EXECUTOR_STATES = [
  "INACTIVE",
  "CONNECTING",
  "PREPARING",
  "WAITING",
  "EXECUTING",
  "PAUSED",
  "CLEANING",
  "FINISHED",
  "ERROR",
] as const;
export type BigButtonExecutorState = (typeof BIG_BUTTON_EXECUTOR_STATES)[number];

/** `NOT_RUN`: the Big Button ended before the list's first script. */
export const BIG_BUTTON_LIST_STATES = ["QUEUED", "RUNNING", "FINISHED", "REJECTED", "NOT_RUN"] as const;
export type BigButtonListState = (typeof BIG_BUTTON_LIST_STATES)[number];

export const BIG_BUTTON_SCRIPT_STATUSES = SCRIPT_STATUSES;
export type BigButtonScriptStatus = (typeof BIG_BUTTON_SCRIPT_STATUSES)[number];

const idempotencyKey = nameSchema.optional().describe("A repeat with the same key answers as the first request did");

export const newBigButtonSchema = z.strictObject({
  libraryId: idSchema,
  tags: z.array(nameSchema).max(MAX_RUN_TAGS).default([]).describe("For every run, besides the library's own"),
  cleanup: z
    .array(z.enum(ROUTINE_CLEANUP_TARGETS))
    .max(ROUTINE_CLEANUP_TARGETS.length)
    .default([])
    .describe("What to remove from the workspace first. For administrators only"),
  capture: z.boolean().optional().describe("For every run, in place of the library's `run_netdumper`"),
  idempotencyKey,
});
export type NewBigButton = z.output<typeof newBigButtonSchema>;

export const bigButtonRerunSchema = z.strictObject({
  scripts: z.enum(["failed", "all"]).default("failed").describe("`failed` takes every script that did not pass"),
  cases: z.enum(["failed", "all"]).default("all").describe("`failed` leaves out the cases that passed in them"),
  idempotencyKey,
});
export type BigButtonRerun = z.output<typeof bigButtonRerunSchema>;

export const bigButtonQuerySchema = pageQuerySchema.extend({
  libraryId: idSchema.optional(),
  outcome: z.enum([...BIG_BUTTON_OUTCOMES, "unfinished"]).optional(),
});
export type BigButtonQuery = z.output<typeof bigButtonQuerySchema>;

export const bigButtonViewQuerySchema = z.object({
  scripts: z.enum(["all", "failed", "none"]).default("all").describe("Which scripts the lists show"),
  list: z.coerce.number<string | number>().pipe(z.int32()).optional().describe("Only this list, by line, shows any"),
});
export type BigButtonViewQuery = z.output<typeof bigButtonViewQuerySchema>;

/** `ended` have a status. Of those, `passed` counts the conditionally passed too, and `failed` the rest. */
const scriptCountsSchema = z.object({
  total: countSchema,
  ended: countSchema,
  passed: countSchema,
  failed: countSchema,
});
const caseCounts = { passed: countSchema, conditionallyPassed: countSchema, failed: countSchema };

export const bigButtonSchema = z
  .object({
    id: idSchema,
    number: z.int(),
    /** The library may since have been deleted. */
    library: z.object({ id: idSchema, name: z.string() }),
    state: z.enum(BIG_BUTTON_STATES),
    outcome: z.enum(BIG_BUTTON_OUTCOMES).nullable().describe("Null until it has finished"),
    error: z.string().nullable().describe("Why it ended early: an interruption, or the failure of every executor"),
    interrupted: z.boolean(),
    tags: z.array(z.string()),
    startedBy: z.string(),
    rerunOf: idSchema.nullable(),
    progress: z.int().describe("The percentage of its scripts that have ended"),
    scripts: scriptCountsSchema,
    /** The cases of the scripts that have ended. */
    ...caseCounts,
    createdAt: timeSchema,
    startedAt: timeSchema.nullable(),
    finishedAt: timeSchema.nullable(),
  })
  .meta({ id: "BigButton" });
export type BigButton = z.output<typeof bigButtonSchema>;

const scriptSchema = z.object({
  line: z.int(),
  name: z.string(),
  state: z.enum(["WAITING", "RUNNING", "FINISHED"]),
  status: z.enum(BIG_BUTTON_SCRIPT_STATUSES).nullable().describe("Null until it has ended, or if it was never reached"),
  outcome: z.enum(BIG_BUTTON_OUTCOMES).nullable().describe("Null until it, or the Big Button, has ended"),
  cause: z.string().nullable().describe("Why it was not executed to its end"),
  executor: z.string().nullable(),
  runId: idSchema.nullable(),
  runNumber: z.int().nullable(),
  plannedCases: countSchema,
  ...caseCounts,
  seconds: z.number().nullable(),
});
export type BigButtonScript = z.output<typeof scriptSchema>;

const listSchema = z.object({
  line: z.int(),
  name: z.string(),
  state: z.enum(BIG_BUTTON_LIST_STATES),
  outcome: z.enum(BIG_BUTTON_OUTCOMES).nullable().describe("Null until it, or the Big Button, has ended"),
  priority: z.number(),
  pinnedTo: z.string().nullable(),
  executor: z.string().nullable().describe("The one that has it, or had it last"),
  ...caseCounts,
  scriptCounts: scriptCountsSchema,
  scripts: z.array(scriptSchema),
});
export type BigButtonList = z.output<typeof listSchema>;

const executorSchema = z.object({
  name: z.string(),
  state: z.enum(BIG_BUTTON_EXECUTOR_STATES),
  message: z.string().nullable().describe("What it waits for, or why it failed"),
  runner: z.object({ id: idSchema, kind: z.enum(["hosted", "self-hosted"]) }).nullable(),
  environmentId: idSchema.nullable().describe("Holds its services until it has finished"),
  list: z.string().nullable(),
  script: z.object({ name: z.string(), runId: idSchema, runNumber: z.int() }).nullable(),
});
export type BigButtonExecutor = z.output<typeof executorSchema>;

export const bigButtonViewSchema = z
  .object({
    ...bigButtonSchema.shape,
    waitingFor: z.string().nullable().describe("What holds up its start"),
    warnings: z.array(z.string()),
    executors: z.array(executorSchema),
    /** In the library's order. */
    lists: z.array(listSchema),
  })
  .meta({ id: "BigButtonView" });
export type BigButtonView = z.output<typeof bigButtonViewSchema>;
