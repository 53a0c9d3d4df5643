import { z } from "zod";

export const STORES = ["database", "files", "messages", "queue", "mail"] as const;
export type StoreName = (typeof STORES)[number];

const healthSchema = z.object({
  /** Such as "S3". */
  kind: z.string(),
  healthy: z.boolean(),
  millis: z.int(),
  problem: z.string().nullable(),
});
export type Health = z.output<typeof healthSchema>;

export const statusSchema = z
  .object({
    healthy: z.boolean(),
    versions: z.object({
      tarpon: z.string(),
      api: z.string(),
      node: z.string(),
      postgres: z.string().nullable(),
      runners: z
        .array(z.object({ name: z.string(), version: z.string().nullable() }))
        .describe("Null until a runner has started"),
    }),
    /** How many migrations this version has, and how many the database has had. */
    schema: z.object({ expected: z.int(), applied: z.int().nullable() }),
    stores: z.record(z.enum(STORES), healthSchema),
  })
  .meta({ id: "Status" });
export type Status = z.output<typeof statusSchema>;
