import { z } from "zod";
import { countSchema, idSchema, timeSchema } from "./common.ts";

export const MAX_VIEWED_BYTES = 512 * 1024;

export const filePathSchema = z
  .string()
  .max(1000)
  .regex(/^[^\p{Cc}\p{Cs}]*$/u, "must not hold control characters")
  .describe("Names between slashes, such as /reports/12-trade.csv");

export const fileEntrySchema = z
  .object({
    name: z.string(),
    path: z.string(),
    kind: z.enum(["folder", "file"]),
    size: countSchema
      .nullable()
      .describe("Bytes; a folder's are all that it stores. Null for a report not yet rendered"),
    modifiedAt: timeSchema.nullable(),
    runId: idSchema.nullable().describe("The run whose report it is, or is part of"),
  })
  .meta({ id: "FileEntry" });
export type FileEntry = z.output<typeof fileEntrySchema>;

export const fileViewSchema = z.object({
  text: z.string().nullable().describe("Null for a file that is not text"),
  isWhole: z.boolean(),
});
export type FileView = z.output<typeof fileViewSchema>;
