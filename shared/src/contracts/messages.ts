import { z } from "zod";
import type { MessageRecord } from "../report/model.ts";
import { DEFAULT_PAGE_SIZE, idSchema, MAX_PAGE_SIZE } from "./common.ts";
import { gapSchema } from "./message-streams.ts";

/** A bigger message is cut short in a page, and whole in an export. */
export const MAX_SHOWN_MESSAGE_BYTES = 1024 * 1024;
export const MAX_DECLARED_GAPS = 100;

/** `fields` is typed loosely here: the recursive type is too deep for a typed client. */
export type StoredMessage = Omit<MessageRecord, "fields"> & { fields: object; abridged?: true };

const messageShape = {
  id: z.number(),
  at: z.number().describe("Epoch microseconds"),
  service: z.string(),
  direction: z.enum(["sent", "received"]),
  from: z.string(),
  to: z.string(),
  admin: z.boolean(),
  namespace: z.string(),
  name: z.string(),
  fields: z.record(z.string(), z.unknown()),
  raw: z.string().describe("The bytes on the wire, a character each"),
  rejected: z.string().optional(),
  abridged: z.literal(true).optional().describe("Too big for a page: an export holds it whole"),
};

export const messageRecordSchema: z.ZodType<StoredMessage> = z.object(messageShape).meta({ id: "Message" });

const originShape = {
  /** Null between runs. */
  runId: idSchema.nullable(),
  /** Null for a run that brought its own services. */
  environmentId: idSchema.nullable(),
};

export type FoundMessage = StoredMessage & {
  key: string;
  text: string;
  runId: string | null;
  environmentId: string | null;
};

export const foundMessageSchema: z.ZodType<FoundMessage> = z
  .object({
    ...messageShape,
    ...originShape,
    key: z.string().describe("Unique in the workspace"),
    text: z.string().describe("The fields as readable text"),
  })
  .meta({ id: "FoundMessage" });

export const declaredGapSchema = gapSchema.extend(originShape).meta({ id: "MessageGap" });
export type DeclaredGap = z.output<typeof declaredGapSchema>;

export const messageSelectionSchema = z.strictObject({
  query: z.string().default("").describe("A condition such as msg_name = 'Logon'. Blank matches every message"),
  environmentId: idSchema.optional(),
  runId: idSchema.optional(),
});
export type MessageSelection = z.output<typeof messageSelectionSchema>;

const limit = z.int().min(1).max(MAX_PAGE_SIZE).default(DEFAULT_PAGE_SIZE);
const order = z.enum(["newest", "oldest"]).default("newest").describe("Which come first");

export const messageSearchSchema = messageSelectionSchema.extend({
  order,
  limit,
  cursor: z.string().max(200).optional(),
});
export type MessageSearch = z.output<typeof messageSearchSchema>;

export const messageTailSchema = messageSelectionSchema.extend({ limit, cursor: z.string().max(200_000).optional() });
export type MessageTail = z.output<typeof messageTailSchema>;

const foundShape = {
  items: z.array(foundMessageSchema),
  gaps: z.array(declaredGapSchema).describe("Times for which a match may be missing"),
};

export const messagePageSchema = z.object({
  ...foundShape,
  nextCursor: z.string().nullable(),
  searchedTo: z.number().nullable().describe("The time at which the cursor stands, in epoch microseconds"),
});
export type MessagePage = z.output<typeof messagePageSchema>;

export const tailPageSchema = z.object({
  ...foundShape,
  nextCursor: z.string(),
  caughtUp: z.boolean().describe("False when more is waiting already"),
});
export type TailPage = z.output<typeof tailPageSchema>;

export const MAX_EXPORTED_MESSAGES = 5_000_000;

export const messageExportSchema = messageSelectionSchema.extend({
  order,
  format: z.enum(["csv", "json"]).default("csv"),
  limit: z.int().min(1).max(MAX_EXPORTED_MESSAGES).default(MAX_EXPORTED_MESSAGES),
});
export type MessageExport = z.output<typeof messageExportSchema>;

export const glossaryQuerySchema = z.object({ dictionary: z.string().max(1000).describe("A message's `namespace`") });

/** The words of one dictionary, to complete a query and to name enum values. */
export const glossarySchema = z.object({
  messages: z.array(z.string()).describe("Without those that are only parts of others"),
  fields: z.array(z.object({ name: z.string(), values: z.array(z.object({ text: z.string(), label: z.string() })) })),
});
export type Glossary = z.output<typeof glossarySchema>;
