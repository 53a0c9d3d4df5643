import { z } from "zod";
import { SERVICE_STATUSES } from "../services/declaration.ts";
import { MAX_ENVIRONMENT_SERVICES } from "./assets.ts";
import { idSchema, nameSchema, pageQuerySchema, timeSchema } from "./common.ts";
import { LOG_LEVELS } from "./settings.ts";

// What services are doing, as against how they are defined.

/** For each service, and each runner. Older lines make way for new ones. */
export const MAX_LOG_LINES = 20_000;
export const MAX_LOG_LINE_LENGTH = 4000;
export const MAX_LOG_SEARCH_LENGTH = 500;
export const MAX_PENDING_COMMANDS = 200;

export const serviceStatusSchema = z.enum(SERVICE_STATUSES);
export const logLevelSchema = z.enum(LOG_LEVELS);
export const eventTypeSchema = z.enum([
  ...serviceStatusSchema.exclude(["DISABLED"]).options,
  "LOGGEDIN",
  "LOGGEDOFF",
  "INFO",
]);

export const sequenceNumbersSchema = z.object({
  peer: z.string().max(1000),
  nextToSend: z.int(),
  nextExpected: z.int(),
});
export type SessionNumbers = z.output<typeof sequenceNumbersSchema>;

const sequenceNumber = z.int32().min(1).optional();

export const sequenceChangeSchema = z.strictObject({
  peer: nameSchema.optional().describe("On a server with several clients, the one that is meant"),
  nextToSend: sequenceNumber,
  nextExpected: sequenceNumber,
});
export type SequenceChange = z.output<typeof sequenceChangeSchema>;

export const serviceChoiceSchema = z.strictObject({
  services: z.array(nameSchema).min(1).max(MAX_ENVIRONMENT_SERVICES).optional().describe("All, when left out"),
});

export const serviceActionSchema = z.enum(["start", "stop", "sequence"]);
export type ServiceAction = z.output<typeof serviceActionSchema>;

export const commandFailureSchema = z.object({
  service: z.string().max(200),
  message: z.string().max(MAX_LOG_LINE_LENGTH),
});
export type CommandFailure = z.output<typeof commandFailureSchema>;

/** A request to an environment's runner. */
export const serviceCommandSchema = z
  .object({
    id: idSchema,
    environmentId: idSchema,
    action: serviceActionSchema,
    services: z.array(z.string()),
    state: z.enum(["PENDING", "DONE", "FAILED"]),
    failures: z.array(commandFailureSchema),
    /** For `sequence`: the numbers of each session, after any change. */
    sessions: z.array(sequenceNumbersSchema),
    createdAt: timeSchema,
  })
  .meta({ id: "ServiceCommand" });
export type ServiceCommand = z.output<typeof serviceCommandSchema>;

export const logQuerySchema = pageQuerySchema.extend({
  level: logLevelSchema.optional().describe("Only lines of this level or a higher one"),
  search: z
    .string()
    .max(MAX_LOG_SEARCH_LENGTH)
    .regex(/^[^\p{Cc}\p{Cs}]*$/u, "must not hold control characters")
    .optional()
    .describe("Only lines that hold this text, in any case"),
});
export type LogQuery = z.output<typeof logQuerySchema>;

export const logLineSchema = z
  .object({ position: z.int(), at: timeSchema, level: logLevelSchema, message: z.string() })
  .meta({ id: "LogLine" });
export type LogLine = z.output<typeof logLineSchema>;

export const serviceEventSchema = z
  .object({ ...logLineSchema.shape, service: z.string(), type: eventTypeSchema })
  .meta({ id: "ServiceEvent" });
export type StoredServiceEvent = z.output<typeof serviceEventSchema>;
