import { z } from "zod";
import { MAX_ENVIRONMENT_SERVICES } from "./assets.ts";

export const RUN_COMMANDS = ["pause", "step", "continue"] as const;
export type RunCommand = (typeof RUN_COMMANDS)[number];

export const MAX_QUESTION_LENGTH = 2000;
/** A run that stays paused for longer is stopped: it holds services and a runner. */
export const MAX_PAUSE_HOURS = 24;

export const pauseSchema = z
  .discriminatedUnion("cause", [
    z.object({ cause: z.literal("requested"), row: z.int32().optional().describe("The next to run") }),
    z.object({ cause: z.literal("question"), question: z.string().max(MAX_QUESTION_LENGTH) }),
    z.object({ cause: z.literal("services"), services: z.array(z.string().max(200)).max(MAX_ENVIRONMENT_SERVICES) }),
  ])
  .describe("Why the run waits: someone paused it, an AskForContinue row asks, or these services are not started");
export type Pause = z.output<typeof pauseSchema>;
