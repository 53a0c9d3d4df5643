import { z } from "zod";
import { rankingModelSchema } from "../analysis/ranking/model.ts";
import { countSchema, idSchema, timeSchema } from "./common.ts";

export const MAX_MARKS = 5000;

const inPath = z
  .string()
  .regex(/^\d{1,9}$/, "must be a whole number")
  .transform(Number);

/** A row may run more than once in a case, so an action goes by its position. */
export const markPlaceSchema = z.object({
  id: idSchema,
  order: inPath.describe("The case's position in the run, from 1"),
  action: inPath.describe("The action's position among the case's `actions`, from 0"),
});

export const newMarkSchema = z.strictObject({
  messageId: z.int().min(0).describe("A candidate of the action's diagnosis, or any other message of its case"),
});

/** Says which message explains a failed action. An action has one mark at most. */
export const markSchema = z
  .object({
    order: z.int(),
    action: z.int(),
    row: z.int(),
    messageId: z.int(),
    markedBy: z.string(),
    markedAt: timeSchema,
  })
  .meta({ id: "Mark" });
export type Mark = z.output<typeof markSchema>;

export const runMarksSchema = z.object({ marks: z.array(markSchema) });

export const rankingSchema = z
  .object({
    marks: countSchema,
    runs: countSchema.describe("How many runs have a mark"),
    model: rankingModelSchema.nullable().describe("Null while the default weights hold"),
    trainedAt: timeSchema.nullable(),
  })
  .meta({ id: "Ranking" });
export type Ranking = z.output<typeof rankingSchema>;

export const resetMarksSchema = z.object({ removed: countSchema });
