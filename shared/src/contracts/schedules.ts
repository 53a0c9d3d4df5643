import { z } from "zod";
import { bigButtonSchema, newBigButtonSchema } from "./big-button.ts";
import { idSchema, nameSchema, timeSchema } from "./common.ts";

export const MAX_SCHEDULES = 100;
export const MAX_CRON_LENGTH = 300;
export const SHOWN_DUE_TIMES = 5;

function isTimeZone(timeZone: string): boolean {
  try {
    return /^[a-z]/i.test(new Intl.DateTimeFormat("en", { timeZone }).resolvedOptions().timeZone);
  } catch {
    return false;
  }
}

export const timingSchema = z.object({
  cron: z
    .string()
    .trim()
    .max(MAX_CRON_LENGTH, `must be at most ${MAX_CRON_LENGTH} characters`)
    .regex(
      /^(@[a-z]+|[\w*,/#?-]+( +[\w*,/#?-]+){4})$/i,
      "must be minute, hour, day, month and weekday, such as 30 2 * * 1-5",
    )
    .describe("Minute, hour, day of the month, month and day of the week"),
  timeZone: z.string().trim().max(100).refine(isTimeZone, "must be a time zone such as Europe/London or UTC"),
});
export type Timing = z.output<typeof timingSchema>;

export const dueTimesSchema = z.object({
  description: z.string().describe("The cron expression in words"),
  nextTimes: z.array(timeSchema),
});
export type DueTimes = z.output<typeof dueTimesSchema>;

const { tags, cleanup } = newBigButtonSchema.shape;

const fields = {
  name: nameSchema,
  libraryId: idSchema.describe("Its newest version runs"),
  ...timingSchema.shape,
  tags: tags.unwrap(),
  cleanup: cleanup.unwrap(),
  enabled: z.boolean(),
};

export const newScheduleSchema = z.strictObject({ ...fields, tags, cleanup, enabled: fields.enabled.default(true) });
export type NewSchedule = z.output<typeof newScheduleSchema>;

export const scheduleChangeSchema = z.strictObject(fields).partial();
export type ScheduleChange = z.output<typeof scheduleChangeSchema>;

export const scheduleSchema = z
  .object(fields)
  .omit({ libraryId: true })
  .extend({
    id: idSchema,
    /** The id is null once the library is deleted. */
    library: z.object({ id: idSchema.nullable(), name: z.string() }),
    ...dueTimesSchema.shape,
    lastDueAt: timeSchema.nullable(),
    fault: z.string().nullable().describe("Why nothing was started when it was last due"),
    lastBigButton: bigButtonSchema.nullable().describe("The last that it did start"),
    createdBy: z.string(),
  })
  .meta({ id: "Schedule" });
export type Schedule = z.output<typeof scheduleSchema>;
