import { z } from "zod";
import { countSchema, idSchema } from "./common.ts";
import { workspaceSettingsSchema } from "./settings.ts";

// What a runner and the API say to each other about stored messages.

/** Epoch microseconds. */
export const microsSchema = z.int().min(0);

export const MAX_GAPS_PER_STREAM = 200;
export const MAX_GAP_LABEL_LENGTH = 200;

export const GAP_REASONS = {
  runnerLost: "the runner was lost",
  storeAway: "the message store could not be reached",
  tooBig: "a message was too big to store",
  excluded: "the settings left them out",
  missing: "the message store no longer holds them",
  cleanedUp: "they were cleaned up",
} as const;
export type GapReason = keyof typeof GAP_REASONS;

const labelSchema = z.string().max(MAX_GAP_LABEL_LENGTH).optional();

/** A time for which messages are, or may be, missing. */
export const gapSchema = z.object({
  reason: z.enum(Object.keys(GAP_REASONS) as GapReason[]),
  from: microsSchema,
  to: microsSchema,
  /** How many, where that is known. */
  count: countSchema.optional(),
  /** Given where only this service's messages, or only those of this name, are concerned. */
  service: labelSchema,
  name: labelSchema,
});
export type Gap = z.output<typeof gapSchema>;

/** All that there is to say of a stream so far, so that each makes up for a lost one. */
export const messageTallySchema = z.object({
  /** Rises with each change, since requests can arrive out of order. */
  revision: z.int32().min(0).optional(),
  /** The runner's clock at that change. */
  clock: microsSchema.optional(),
  chunks: z.int32().min(0),
  stored: countSchema,
  lost: countSchema,
  /** The earliest and the latest time in the chunks. */
  firstAt: microsSchema.optional(),
  lastAt: microsSchema.optional(),
  gaps: z.array(gapSchema).max(MAX_GAPS_PER_STREAM).optional(),
});
export type MessageTally = z.output<typeof messageTallySchema>;

/** The messages of an environment that no run records. */
export const idleStreamSchema = z.object({ scope: idSchema, messages: messageTallySchema, closed: z.boolean() });
export type IdleStream = z.output<typeof idleStreamSchema>;

export const storagePolicySchema = z.object({
  excludedMessages: workspaceSettingsSchema.shape.excludedMessages,
  storeAdminMessages: workspaceSettingsSchema.shape.storeAdminMessages,
  storageQueueMegabytes: workspaceSettingsSchema.shape.storageQueueMegabytes,
});
export type StoragePolicy = z.output<typeof storagePolicySchema>;

export const historyQuerySchema = z.object({
  fromMicros: microsSchema.default(0),
  cursor: z.string().max(200).optional(),
});

export const messageStreamSchema = z.object({
  id: idSchema,
  position: z.int(),
  firstChunk: countSchema,
  chunks: countSchema,
  firstAt: microsSchema,
  lastAt: microsSchema,
  cleanedBefore: microsSchema,
  gaps: z.array(gapSchema),
  /** Set while its writer has not closed it: what came after this time is not yet told. */
  openSince: microsSchema.optional(),
});
export type MessageStream = z.output<typeof messageStreamSchema>;

export const historyPageSchema = z.object({
  items: z.array(messageStreamSchema),
  nextCursor: z.string().nullable(),
  /** A cleanup is removing the messages before this time, so they count as gone. */
  keptFrom: microsSchema,
});
export type HistoryPage = z.output<typeof historyPageSchema>;
