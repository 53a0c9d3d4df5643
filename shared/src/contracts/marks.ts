import { z } from "zod";
import { countSchema, idSchema, timeSchema } from "./common.ts";

export const MAX_MARKS = 5000;

const inPath = z.coerce
  .number<string | number>()
  .int()
  .max(2 ** 31 - 1);

/** A row may run more than once in a case, so an action goes by its position. */
export const markPlaceSchema = z.object({
  id: idSchema,
  order: inPath.min(1).describe("The case's position in the run, from 1"),
  action: inPath.min(0).describe("The action's position among the case's `actions`, from 0"),
});

export const newMarkSchema = z.strictObject({
  messageId: z.int().min(0).describe("One of the candidates that the report gives for the action"),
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

export const runMarksSchema = z.object({ items: z.array(markSchema) });

export const resetMarksSchema = z.object({ removed: countSchema });
