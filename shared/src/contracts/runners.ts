import { z } from "zod";
import { idSchema, timeSchema } from "./common.ts";

export const RUNNER_TOKEN_PREFIX = "tarpon_runner_";

export const runnerSchema = z
  .object({
    id: idSchema,
    name: z.string(),
    kind: z.enum(["hosted", "self-hosted"]),
    /** A hosted runner is `offline` until there is work for it. */
    status: z.enum(["offline", "starting", "online", "revoked"]),
    /** Why it last failed to start, or ended unasked. */
    fault: z.string().nullable(),
    version: z.string().nullable(),
    lastSeenAt: timeSchema.nullable(),
    createdAt: timeSchema,
  })
  .meta({ id: "Runner" });
export type Runner = z.output<typeof runnerSchema>;

export const runnerWithTokenSchema = z.object({ ...runnerSchema.shape, token: z.string().describe("Shown only now") });
