import { z } from "zod";
import { RUN_STATUSES } from "../report/model.ts";
import { MAX_ENVIRONMENT_SERVICES, serviceConfigSchema } from "./assets.ts";
import { countSchema, idSchema, MAX_NAME_LENGTH, problemSchema } from "./common.ts";
import { flightOrderSchema } from "./flight.ts";
import { messageTallySchema } from "./message-streams.ts";
import { MAX_PLUGINS, pluginOfferSchema } from "./plugins.ts";
import { pauseSchema, RUN_COMMANDS } from "./run-control.ts";
import { runOptionsSchema } from "./run-options.ts";
import { caseSummarySchema, currentCaseSchema } from "./runs.ts";
import {
  commandFailureSchema,
  eventTypeSchema,
  logLevelSchema,
  MAX_LOG_LINE_LENGTH,
  sequenceChangeSchema,
  sequenceNumbersSchema,
  serviceActionSchema,
  serviceStatusSchema,
} from "./services.ts";
import { MAX_PARALLEL_RUNS } from "./settings.ts";

// What a runner and the API say to each other.

export const MAX_CASES_PER_PROGRESS = 100;

const accessSchema = z.object({
  /** It may be relative to the server. */
  endpoint: z.string().optional(),
  credentials: z.object({ accessKeyId: z.string(), secretAccessKey: z.string(), sessionToken: z.string().optional() }),
});

export const storageConfigSchema = z.object({
  region: z.string(),
  dynamodb: accessSchema.extend({ table: z.string() }),
  s3: accessSchema.extend({ bucket: z.string() }),
  sqs: accessSchema.extend({ queuePrefix: z.string() }),
  /** How long the credentials last, if they end. It is a span, since a runner's clock may be wrong. */
  validMillis: z.int().min(0).optional(),
});
export type StorageConfig = z.output<typeof storageConfigSchema>;

/** The runner makes the id up at each start. Opening a session again with the same one changes nothing. */
export const runnerProcessSchema = z.object({ processId: idSchema });
export const newSessionSchema = runnerProcessSchema.extend({
  version: z.string().regex(/^[\w.+-]{1,50}$/),
  /** A runner that does not cannot work where credentials end. */
  renewsCredentials: z.boolean().optional(),
  plugins: z.array(pluginOfferSchema).max(MAX_PLUGINS).optional(),
});
export type NewSession = z.output<typeof newSessionSchema>;

export const runnerSessionSchema = z.object({
  workspaceId: idSchema,
  runnerId: idSchema,
  name: z.string(),
  /** For a hosted runner: the platform's own servers, which no service may dial. Null for a self-hosted one. */
  guarded: z.array(z.object({ host: z.string(), port: z.int() })).nullable(),
  storage: storageConfigSchema,
  queueUrl: z.string(),
  leaseMillis: z.int(),
});
export type RunnerSession = z.output<typeof runnerSessionSchema>;

/** The runner makes the token up, so that a claim whose answer was lost can be repeated. */
export const leaseSchema = z.object({ leaseToken: z.string().regex(/^[\w-]{32,128}$/) });

const pinnedFileSchema = z.object({ key: z.string(), fileName: z.string(), sha256: z.string() });
export type PinnedFile = z.output<typeof pinnedFileSchema>;

/** Each stored service's name, and the id that it keeps for life. */
const stateIdsSchema = z.array(z.tuple([z.string(), idSchema]));

/** What a runner needs to hold an environment's services. */
export const setupSchema = z.object({
  /** Work with the same scope shares connections, sequence numbers and message history. */
  scope: z.string(),
  /** Rises with every claim. A store refuses a write whose fence is lower than the last one's. */
  fence: z.int(),
  dictionaries: z.array(pinnedFileSchema.extend({ name: z.string().optional() })),
  services: z.array(serviceConfigSchema),
  /** Where each stored service keeps its sequence numbers. */
  stateIds: stateIdsSchema,
});
export type RunnerSetup = z.output<typeof setupSchema>;

const runCommandSchema = z.object({ number: z.int(), command: z.enum(RUN_COMMANDS) });
export type NumberedCommand = z.output<typeof runCommandSchema>;

export const assignmentSchema = setupSchema.extend({
  runId: idSchema,
  runNumber: z.int(),
  matrix: pinnedFileSchema,
  options: runOptionsSchema,
  environmentName: z.string().optional(),
  /** The run's own services, while others may belong to runs beside it. Null for all. */
  ownServices: z.array(z.string()).nullable(),
  autostart: z.boolean(),
  holdIfNotStarted: z.boolean(),
  command: runCommandSchema.nullable(),
  /** Unchecked here, so that a runner that cannot read a later format still takes the run. */
  rankingModel: z.unknown().optional(),
});
export type Assignment = z.output<typeof assignmentSchema>;

export const serviceOrderSchema = z.object({
  id: idSchema,
  action: serviceActionSchema,
  names: z.array(z.string()),
  change: sequenceChangeSchema,
  /** A stop needs none. */
  setup: setupSchema.optional(),
  scope: z.string(),
});
export type ServiceOrder = z.output<typeof serviceOrderSchema>;

export const claimRequestSchema = leaseSchema.extend({
  processId: idSchema.optional(),
  /** The runs that it has not let go of, whatever the API has recorded of them. */
  runIds: z.array(idSchema).max(MAX_PARALLEL_RUNS).default([]),
  /** The stored environments that it holds. */
  scopes: z.array(idSchema).max(1000).default([]),
  /** It has a flight recorder. */
  canRecord: z.boolean().default(false),
});
export type ClaimRequest = z.output<typeof claimRequestSchema>;

/** At most one of `assignment` and `order`, since each may be half of what Lambda carries. */
export const claimSchema = z.object({
  assignment: assignmentSchema.nullable(),
  order: serviceOrderSchema.nullable(),
  /** Given when there is no work: those of the held environments that may stay, each with the services that it has. */
  live: z.array(z.object({ scope: z.string(), services: stateIdsSchema })).nullable(),
  logLevels: z.object({
    runner: logLevelSchema,
    services: logLevelSchema,
    exceptions: z.array(z.object({ scope: z.string(), service: z.string(), level: logLevelSchema })),
  }),
  /** It has runs waiting, or services to keep up. */
  isNeeded: z.boolean(),
  /** Absent when there is nothing to record. */
  flight: flightOrderSchema.optional(),
});
export type Claim = z.output<typeof claimSchema>;

export const orderOutcomeSchema = leaseSchema.extend({
  failures: z.array(commandFailureSchema).max(MAX_ENVIRONMENT_SERVICES),
  sessions: z.array(sequenceNumbersSchema).max(1000),
});
export type OrderOutcome = Omit<z.output<typeof orderOutcomeSchema>, "leaseToken">;

export const MAX_LINES_PER_REPORT = 1000;

const ofService = { scope: idSchema, service: z.string().max(MAX_NAME_LENGTH) };
const lineSchema = z.object({
  /** Epoch microseconds. */
  at: z
    .number()
    .min(0)
    .max(2 ** 53),
  level: logLevelSchema,
  message: z.string().max(MAX_LOG_LINE_LENGTH),
});
const linesOf = <Line extends z.ZodType>(line: Line) => z.array(line).max(MAX_LINES_PER_REPORT).default([]);

/** What has happened since the last one. */
export const runnerReportSchema = z.object({
  processId: idSchema,
  number: z.int32().min(1),
  events: linesOf(lineSchema.extend({ ...ofService, type: eventTypeSchema })),
  logs: linesOf(lineSchema.extend(ofService)),
  runnerLog: linesOf(lineSchema),
  states: linesOf(
    z.object({
      ...ofService,
      /** Tells it from a later service of the same name. */
      stateId: idSchema.optional(),
      status: serviceStatusSchema,
      message: lineSchema.shape.message,
      sessions: orderOutcomeSchema.shape.sessions.optional(),
    }),
  ),
});
export type RunnerReport = z.output<typeof runnerReportSchema>;

export const progressSchema = leaseSchema.extend({
  cases: z.array(caseSummarySchema).max(MAX_CASES_PER_PROGRESS).default([]),
  currentCase: currentCaseSchema.nullable().default(null),
  pause: pauseSchema.nullable().default(null),
  /** The number of the last command that the runner obeyed. */
  obeyed: z.int32().min(0).default(0),
  messages: messageTallySchema,
});

export const progressAnswerSchema = z.object({ stop: z.boolean(), command: runCommandSchema.nullable() });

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
