import { z } from "zod";
import { countSchema, idSchema, problemSchema } from "./common.ts";
import { messageSelectionSchema } from "./messages.ts";

/** Stored messages of one recording, session messages apart. */
export const MAX_SELECTED_MESSAGES = 10_000;
export const MAX_UPLOADED_LOGS = 100;
export const MAX_OUTLINED_CASES = 100;
export const MAX_OUTLINED_STEPS = 20;

const keySchema = z
  .string()
  .regex(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}\.\d{1,9}\.\d{1,9}$/, "must be a message's key");

const chosenSchema = z.strictObject({
  from: z.literal("messages"),
  keys: z
    .array(keySchema)
    .min(1)
    .max(MAX_SELECTED_MESSAGES, `at most ${MAX_SELECTED_MESSAGES} messages can be recorded at once`)
    .describe("As a search gives them, in any order"),
});

const logSchema = z.strictObject({
  from: z.literal("log"),
  uploadIds: z
    .array(idSchema)
    .min(1)
    .max(MAX_UPLOADED_LOGS, `at most ${MAX_UPLOADED_LOGS} logs can be recorded at once`)
    .describe("FIX logs, such as one for each session. They are removed once read, since they may hold passwords"),
  environmentId: idSchema.describe("Its services are paired with the log's messages by CompID"),
});

export const recordRequestSchema = z.discriminatedUnion("from", [
  messageSelectionSchema.extend({ from: z.literal("query") }),
  chosenSchema,
  logSchema,
]);
export type RecordRequest = z.output<typeof recordRequestSchema>;

const outlinedCaseSchema = z.object({
  row: z.int(),
  id: z.string(),
  description: z.string(),
  rows: countSchema,
  steps: z.array(z.object({ action: z.string(), service: z.string(), messageType: z.string() })),
});
export type OutlinedCase = z.output<typeof outlinedCaseSchema>;

export const recordedMatrixSchema = z
  .object({
    file: z
      .object({ uploadId: idSchema, url: z.string(), size: countSchema })
      .nullable()
      .describe("The matrix as CSV, kept as an upload for two hours. Null when nothing could be recorded"),
    environmentId: idSchema.nullable().describe("Where its services are. Null if they are a run's own"),
    cases: countSchema,
    rows: countSchema,
    sent: countSchema,
    received: countSchema,
    leftOut: z.array(z.object({ kind: z.string(), count: countSchema, why: z.string() })),
    outline: z.array(outlinedCaseSchema).describe("The first cases, each with its first steps"),
    gaps: z.array(z.string()).describe("Times for which the store may lack messages, in words"),
    problems: z.array(problemSchema).describe("Those of a log have their line"),
  })
  .meta({ id: "RecordedMatrix" });
export type RecordedMatrix = z.output<typeof recordedMatrixSchema>;
