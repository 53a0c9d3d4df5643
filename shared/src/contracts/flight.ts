import { z } from "zod";
import { countSchema, idSchema, timeSchema } from "./common.ts";

export const FLIGHT_FORMAT = 1;
export const MAX_FLIGHT_SECONDS = 30 * 60;
export const MAX_FLIGHT_SAMPLES = 2000;
export const MAX_PROFILE_BYTES = 64 * 1024 * 1024;
export const MAX_HOT_FUNCTIONS = 50;
export const MAX_FUNCTION_TEXT = 200;
export const MAX_FLIGHT_NOTE = 500;
/** In a workspace. A new one pushes out the oldest. */
export const MAX_FLIGHT_RECORDINGS = 50;

const amount = z.number().min(0).max(1e15);

/** What the process did since the sample before. */
export const flightSampleSchema = z
  .object({
    seconds: amount.describe("Since the recording began"),
    cpuPercent: amount.describe("Of one core, over all threads"),
    systemPercent: amount.describe("The part of that which was spent in the kernel"),
    residentBytes: amount,
    heapBytes: amount,
    meanDelayMillis: amount.describe("How late the event loop's timers came"),
    longestDelayMillis: amount,
    sentPerSecond: amount.describe("Messages, over all services"),
    receivedPerSecond: amount,
  })
  .meta({ id: "FlightSample" });
export type FlightSample = z.output<typeof flightSampleSchema>;

export const profileSummarySchema = z
  .object({
    intervalMicros: countSchema.describe("How often the profiler looked"),
    busyMillis: amount.describe("The profile's time, without that in which the process was idle"),
    startMillis: amount.describe("How long starting the profiler held the runner up"),
    stopMillis: amount.describe("How long stopping it did"),
    functions: z
      .array(
        z.object({
          name: z.string().max(MAX_FUNCTION_TEXT),
          source: z.string().max(MAX_FUNCTION_TEXT),
          selfMillis: amount,
          totalMillis: amount.describe("With what it called"),
        }),
      )
      .max(MAX_HOT_FUNCTIONS)
      .describe("Those that took most time themselves"),
  })
  .meta({ id: "ProfileSummary" });
export type ProfileSummary = z.output<typeof profileSummarySchema>;
export type HotFunction = ProfileSummary["functions"][number];

export const newFlightRecordingSchema = z
  .object({
    runnerId: idSchema.optional().describe("The hosted runner, when absent"),
    seconds: z.int().min(1).max(MAX_FLIGHT_SECONDS).optional().describe("Record from now, for so long"),
    nextRun: z.literal(true).optional().describe("Record the next run that the runner starts"),
    runId: idSchema.optional().describe("Record this queued or running run, on its own runner"),
  })
  .refine(({ seconds, nextRun, runId }) => [seconds, nextRun, runId].filter(Boolean).length === 1, {
    message: "Give exactly one of seconds, nextRun and runId",
  })
  .refine(({ runId, runnerId }) => !(runId && runnerId), {
    path: ["runnerId"],
    message: "must be left out, as the run has its runner",
  });
export type NewFlightRecording = z.output<typeof newFlightRecordingSchema>;

export const flightRecordingSchema = z
  .object({
    id: idSchema,
    number: z.int(),
    state: z.enum(["WAITING", "RECORDING", "FINISHED", "INTERRUPTED", "NOT_STARTED"]),
    runner: z.object({ id: idSchema.nullable(), name: z.string() }),
    seconds: z.int().nullable().describe("As asked for. Null for the recording of a run"),
    run: z.object({ id: idSchema.nullable(), number: z.int() }).nullable(),
    stopRequested: z.boolean(),
    note: z.string().nullable().describe("Why it did not start, ended early or has no profile"),
    profileBytes: z.number().nullable(),
    createdAt: timeSchema,
    startedAt: timeSchema.nullable(),
    finishedAt: timeSchema.nullable(),
  })
  .meta({ id: "FlightRecording" });
export type FlightRecording = z.output<typeof flightRecordingSchema>;

export const flightDetailsSchema = z.object({
  ...flightRecordingSchema.shape,
  samples: z.array(flightSampleSchema).max(MAX_FLIGHT_SAMPLES),
  profile: profileSummarySchema.nullable(),
});
export type FlightDetails = z.output<typeof flightDetailsSchema>;

// What a runner and the API say to each other.

/** It comes with every claim until the runner has reported the end. */
export const flightOrderSchema = z.object({
  id: idSchema,
  seconds: z.int().nullable(),
  runId: idSchema.nullable(),
  stop: z.boolean(),
});
export type FlightOrder = z.output<typeof flightOrderSchema>;

export const flightSamplesSchema = z.object({
  processId: idSchema,
  /** How many came before these, so that a repeated request adds nothing. */
  first: z.int().min(0).max(MAX_FLIGHT_SAMPLES),
  samples: z.array(flightSampleSchema).max(MAX_FLIGHT_SAMPLES),
});
export type FlightSamples = z.output<typeof flightSamplesSchema>;

export const profileUploadSchema = z.object({ processId: idSchema, size: z.int().min(1).max(MAX_PROFILE_BYTES) });

export const flightEndSchema = flightSamplesSchema.extend({
  profile: profileSummarySchema.nullable(),
  isUploaded: z.boolean(),
  isInterrupted: z.boolean(),
  note: z.string().max(MAX_FLIGHT_NOTE).nullable(),
});
export type FlightEnd = z.output<typeof flightEndSchema>;
