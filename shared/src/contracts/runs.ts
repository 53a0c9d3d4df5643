import { z } from "zod";
import { type CaseSummary, REPORT_FORMAT, RUN_STATUSES, type RunSummary, VERDICTS } from "../report/model.ts";
import { documentSchema, MAX_ENVIRONMENT_SERVICES, MAX_WORKSPACE_DICTIONARIES, serviceConfigSchema } from "./assets.ts";
import { countSchema, idSchema, nameSchema, pageQuerySchema, problemSchema, timeSchema } from "./common.ts";
import { pauseSchema, RUN_COMMANDS } from "./run-control.ts";
import { requestedOptionsSchema, runOptionsSchema } from "./run-options.ts";

/** A run's matrix and dictionaries together. */
export const MAX_RUN_INPUT_BYTES = 200 * 1024 * 1024;

export const MAX_BATCH_RUNS = 100;
export const MAX_RUN_TAGS = 50;

export const RUN_STATES = ["QUEUED", "RUNNING", "FINISHED"] as const;
export type RunState = (typeof RUN_STATES)[number];

/** Each run has exactly one. `broken`: it could not run, or not to its end, and nobody had stopped it. */
export const RUN_OUTCOMES = ["unfinished", "passed", "failed", "broken", "stopped", "empty"] as const;
export type RunOutcome = (typeof RUN_OUTCOMES)[number];

export const REPORT_FILES = { html: "report.html", json: "report.json", junit: "junit.xml" } as const;
export type ReportFormat = keyof typeof REPORT_FILES;

export const newCheckSchema = z.object({
  matrix: z.union(
    [z.strictObject({ id: idSchema, version: z.int32().min(1).optional() }), z.strictObject({ uploadId: idSchema })],
    "must be {id} or {uploadId}",
  ),
  /** A stored environment, or services for this run alone. */
  environment: z.union(
    [
      z.strictObject({ id: idSchema }),
      z.strictObject({
        services: z.array(serviceConfigSchema).max(MAX_ENVIRONMENT_SERVICES),
        runnerId: idSchema.optional(),
      }),
    ],
    "must be {id} or {services}",
  ),
  /** Dictionaries for this run alone, in place of the workspace's. */
  dictionaries: z
    .array(z.object({ uploadId: idSchema, name: nameSchema.optional() }))
    .max(MAX_WORKSPACE_DICTIONARIES)
    .optional(),
  options: requestedOptionsSchema.prefault({}),
});
export type NewCheck = z.output<typeof newCheckSchema>;

const idempotencyKey = nameSchema.optional().describe("A repeat with the same key answers as the first request did");

export const newRunSchema = newCheckSchema.extend({
  tags: z.array(nameSchema).max(MAX_RUN_TAGS).default([]),
  autostart: z.boolean().default(true).describe("Start the services that the run needs"),
  paused: z.boolean().default(false).describe("Pause before the first row"),
  idempotencyKey,
});
export type NewRun = z.output<typeof newRunSchema>;

export const newBatchSchema = newRunSchema
  .omit({ matrix: true })
  .extend({ matrices: z.array(newRunSchema.shape.matrix).min(1).max(MAX_BATCH_RUNS) });
export type NewBatch = z.output<typeof newBatchSchema>;

export const rerunSchema = z.strictObject({
  cases: z.enum(["failed", "all"]).default("failed").describe("`failed` also takes those that the run did not reach"),
  idempotencyKey,
});
export type Rerun = z.output<typeof rerunSchema>;

export const runQuerySchema = pageQuerySchema.extend({
  matrixId: idSchema.optional(),
  environmentId: idSchema.optional(),
  bigButtonId: idSchema.optional(),
  state: z.enum(RUN_STATES).optional(),
  outcome: z.enum(RUN_OUTCOMES).optional(),
  tag: nameSchema.optional(),
  search: nameSchema.optional().describe("Words that the matrix's name has, in any letter case"),
});
export type RunQuery = z.output<typeof runQuerySchema>;

export const MAX_CHECKED_CASES = 2000;
export const MAX_CHECKED_STATICS = 500;

export const checkSchema = z.object({
  valid: z.boolean(),
  plannedCases: countSchema,
  /** The first of the cases that would run. */
  cases: z.array(z.object({ id: z.string(), description: z.string(), matrixOrder: z.int(), row: z.int() })),
  lastCase: countSchema.describe("The `matrixOrder` of the last test case that would run"),
  statics: z
    .array(z.object({ name: z.string(), value: z.string() }))
    .describe("What `options.statics` can replace, with the start of the matrix's own value"),
  problems: z.array(problemSchema),
});
export type Check = z.output<typeof checkSchema>;

export const currentCaseSchema = z.object({ order: z.int(), id: z.string(), description: z.string() });
export type CurrentCase = z.output<typeof currentCaseSchema>;

export const runSchema = z
  .object({
    id: idSchema,
    number: z.int(),
    state: z.enum(RUN_STATES),
    /** `NONE` until the run has finished. */
    status: z.enum(RUN_STATUSES),
    matrix: z.object({ id: idSchema.nullable(), name: z.string(), version: z.int().nullable() }),
    /** Null when the run brought its own services. The id is null once the environment is deleted. */
    environment: z.object({ id: idSchema.nullable(), name: z.string() }).nullable(),
    services: z.array(z.object({ name: z.string(), type: z.string() })),
    /** The id is null once the runner is deleted. */
    runner: z.object({ id: idSchema.nullable(), name: z.string() }),
    options: runOptionsSchema,
    tags: z.array(z.string()),
    autostart: z.boolean(),
    /** A user's email address or an API key's name. */
    startedBy: z.string(),
    rerunOf: idSchema.nullable(),
    bigButton: z.object({ id: idSchema, number: z.int() }).nullish().describe("The one that it is a script of"),
    plannedCases: countSchema,
    passed: countSchema,
    conditionallyPassed: countSchema,
    failed: countSchema,
    currentCase: currentCaseSchema.nullable(),
    /** A paused run is still `RUNNING`. */
    pause: pauseSchema.nullable(),
    /** Given, and not yet obeyed by the runner. */
    pendingCommand: z.enum(RUN_COMMANDS).nullable(),
    stopRequested: z.boolean(),
    problems: z.array(problemSchema),
    /** `complete`: the run has finished, and every message that was to be stored is. */
    messages: z.object({ stored: countSchema, lost: countSchema, complete: z.boolean() }),
    capture: z.object({ size: countSchema }).nullish().describe("The traffic capture, as far as it is stored"),
    createdAt: timeSchema,
    startedAt: timeSchema.nullable(),
    finishedAt: timeSchema.nullable(),
    reportRemovedAt: timeSchema.nullable().describe("When a cleanup removed its report and the files that it ran"),
    deletedAt: timeSchema.optional().describe("A deleted run is in no list of runs, and still counts in statistics"),
  })
  .meta({ id: "Run" });
export type Run = z.output<typeof runSchema>;

export const lastRunSchema = runSchema
  .pick({
    id: true,
    number: true,
    state: true,
    status: true,
    stopRequested: true,
    passed: true,
    conditionallyPassed: true,
    failed: true,
    createdAt: true,
  })
  .extend({ matrixVersion: z.int().nullable(), hasRange: z.boolean().describe("It ran chosen cases only") });
export type LastRun = z.output<typeof lastRunSchema>;

export const listedDocumentSchema = documentSchema.extend({
  lastRun: lastRunSchema.optional().describe("The newest run of a matrix that has any"),
});
export type ListedDocument = z.output<typeof listedDocumentSchema>;

/** Which parts of a report are stored, so that a reader need not ask for the others. */
export const reportContentsSchema = z.object({
  started: z.boolean().describe("There is a run.json.gz"),
  closed: z.boolean().describe("There is an index.json.gz"),
  lastPart: countSchema.describe("The highest N of a part-N.gz"),
  size: countSchema.describe("Of them all, in bytes"),
});
export type ReportContents = z.output<typeof reportContentsSchema>;

/** A stored run as the reports and the terminal take it. */
export const summaryOfRun = (run: Run, cases: CaseSummary[]): RunSummary => ({
  format: REPORT_FORMAT,
  matrix: run.matrix.name,
  startedAt: run.startedAt ?? run.createdAt,
  finishedAt: run.finishedAt ?? run.startedAt ?? run.createdAt,
  plannedCases: run.plannedCases,
  services: run.services,
  status: run.status,
  passed: run.passed,
  conditionallyPassed: run.conditionallyPassed,
  failed: run.failed,
  cases,
  problems: run.problems,
});

/** Checks what the platform indexes, and keeps the rest as the engine wrote it. */
export const caseSummarySchema = z
  .looseObject({
    order: z.int32().min(0),
    type: z.enum(["TestCase", "FirstBlock", "LastBlock"]),
    id: z.string(),
    description: z.string(),
    hash: z.int(),
    status: z.enum(VERDICTS),
    startedAt: timeSchema,
    finishedAt: timeSchema,
    seconds: z.number(),
  })
  .meta({ id: "Case" }) as unknown as z.ZodType<CaseSummary, CaseSummary>;
