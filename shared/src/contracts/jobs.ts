import { z } from "zod";
import { countSchema, idSchema, timeSchema } from "./common.ts";

export const JOB_KINDS = ["messageExport", "download", "cleanup", "statisticsExport", "coverage"] as const;
export type JobKind = (typeof JOB_KINDS)[number];

export const JOB_STATES = ["QUEUED", "RUNNING", "DONE", "FAILED"] as const;
export type JobState = (typeof JOB_STATES)[number];

export const MAX_UNFINISHED_JOBS = 20;

/** Work that may outlast a request. */
export const jobSchema = z
  .object({
    id: idSchema,
    kind: z.enum(JOB_KINDS),
    description: z.string(),
    state: z.enum(JOB_STATES),
    counts: z.record(z.string(), countSchema).describe("How many things of each kind it has written or removed"),
    notes: z.array(z.string()).describe("What it left out, or is waiting for"),
    error: z.string().nullable(),
    file: z.object({ name: z.string(), size: countSchema }).nullable().describe("Null again once it has expired"),
    createdAt: timeSchema,
    finishedAt: timeSchema.nullable(),
  })
  .meta({ id: "Job" });
export type Job = z.output<typeof jobSchema>;

/** What piles up as tests run. Retention and a Big Button's cleanup take only these. */
export const ROUTINE_CLEANUP_TARGETS = ["reports", "matrices", "messages", "events", "logs"] as const;
export type RoutineCleanupTarget = (typeof ROUTINE_CLEANUP_TARGETS)[number];

/**
 * `ml` is Sailfish's name for the marks. They are people's work, so they go only when they are named.
 * `trafficdump` is its name for traffic captures, which also go with their reports.
 */
export const CLEANUP_TARGETS = [...ROUTINE_CLEANUP_TARGETS, "trafficdump", "ml"] as const;
export type CleanupTarget = (typeof CLEANUP_TARGETS)[number];

export const newCleanupSchema = z.strictObject({
  targets: z.array(z.enum(CLEANUP_TARGETS)).min(1).max(CLEANUP_TARGETS.length),
  olderThan: z.iso.datetime({ offset: true }).optional().describe("Now, if absent or later"),
});
export type NewCleanup = z.output<typeof newCleanupSchema>;
