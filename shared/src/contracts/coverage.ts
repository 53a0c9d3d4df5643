import { z } from "zod";
import { countSchema, idSchema, MAX_NAME_LENGTH } from "./common.ts";
import { statisticsFilterSchema } from "./statistics-queries.ts";

export const MAX_COVERED_RUNS = 10_000;
export const MAX_NAMED_RUNS = 10;

/** One run, one Big Button's runs, or the runs that a filter of the statistics picks. */
export const coverageSelectionSchema = statisticsFilterSchema
  .extend({ runId: idSchema.optional(), bigButtonId: idSchema.optional() })
  .refine(({ runId, bigButtonId, tags, tagMatch: _, ...scope }) => {
    const isFiltered = tags.length > 0 || Object.values(scope).some((value) => value !== undefined);
    return [runId, bigButtonId, isFiltered].filter(Boolean).length <= 1;
  }, "must have only one of runId, bigButtonId and a filter");
export type CoverageSelection = z.output<typeof coverageSelectionSchema>;
export type CoverageSelectionInput = z.input<typeof coverageSelectionSchema>;

export const COVERAGE_FILTERS = ["all", "unchecked", "never", "checked", "sent", "seen"] as const;
export type CoverageFilter = (typeof COVERAGE_FILTERS)[number];

export const coverageExportSchema = z.strictObject({
  runs: coverageSelectionSchema,
  table: z.enum(["coverage", "latency"]).default("coverage"),
  show: z.enum(COVERAGE_FILTERS).default("all").describe("`unchecked` is seen but never checked"),
  search: z.string().max(MAX_NAME_LENGTH).default(""),
  dictionary: z.string().max(1000).optional().describe("Only this one"),
});
export type CoverageExport = z.output<typeof coverageExportSchema>;

const counts = {
  sent: countSchema.describe("Messages that had it"),
  seen: countSchema.describe("Messages that had it"),
  checked: countSchema.describe("Rows that asserted it"),
  presence: countSchema.describe("Rows that asserted only whether it was there"),
};
const countsSchema = z.object(counts);
export type Counts = z.output<typeof countsSchema>;

const valueCountsSchema = z.object({ value: z.string(), ...counts });
const fieldCountsSchema = z.object({ path: z.string(), ...counts, values: z.array(valueCountsSchema) });
export type FieldCounts = z.output<typeof fieldCountsSchema>;
const messageCountsSchema = z.object({ name: z.string(), ...counts, fields: z.array(fieldCountsSchema) });
export type MessageCounts = z.output<typeof messageCountsSchema>;

const outlineFieldSchema = z.object({
  name: z.string(),
  tag: z.string().optional(),
  structure: countSchema.optional().describe("Its members, as an index of `structures`"),
  isComponent: z.boolean().optional().describe("It only holds fields, and is not counted as one"),
  values: countSchema.optional().describe("An index of `enums`"),
  isMultiple: z.boolean().optional().describe("It holds several values, with spaces between"),
});
export type OutlineField = z.output<typeof outlineFieldSchema>;

const outlineMessageSchema = z.object({
  name: z.string(),
  structure: countSchema,
  isAdmin: z.boolean().optional(),
  isPart: z.boolean().optional().describe("Others contain it, so it counts as a message only once it has been one"),
});

const outlineSchema = z
  .object({
    messages: z.array(outlineMessageSchema),
    structures: z.array(z.array(outlineFieldSchema)),
    enums: z.array(z.array(z.object({ value: z.string(), name: z.string() }))),
  })
  .meta({ id: "DictionaryOutline" });
/** What coverage needs of a dictionary. A structure refers only to earlier ones. */
export type Outline = z.output<typeof outlineSchema>;

const shareSchema = z.object({
  total: countSchema,
  sent: countSchema,
  seen: countSchema,
  checked: countSchema,
  unchecked: countSchema.describe("Seen but never checked"),
  never: countSchema.describe("Never sent, seen or checked"),
});
export type Share = z.output<typeof shareSchema>;

const totalsSchema = z.object({ messages: shareSchema, fields: shareSchema, values: shareSchema });
export type CoverageTotals = z.output<typeof totalsSchema>;

const dictionaryCoverageSchema = z.object({
  name: z.string(),
  totals: totalsSchema,
  messages: z.array(messageCountsSchema).describe("Only what was sent, seen or checked"),
  outline: outlineSchema.nullable().describe("As the newest run had it. Null if no run's could be read"),
  runsOnOtherVersions: countSchema,
});
export type DictionaryCoverage = z.output<typeof dictionaryCoverageSchema>;

const micros = z.number().describe("Microseconds");

const replyLatencySchema = z.object({
  reply: z.string(),
  count: countSchema,
  min: micros,
  p50: micros,
  p90: micros,
  p99: micros,
  p999: micros,
  max: micros,
});
export type ReplyLatency = z.output<typeof replyLatencySchema>;

const requestLatencySchema = z.object({
  dictionary: z.string(),
  request: z.string(),
  unanswered: countSchema,
  late: countSchema.describe("First answered after more than a minute, and in no percentile"),
  untimed: countSchema.describe("Sent with no id that a reply could bear"),
  replies: z.array(replyLatencySchema),
});
export type RequestLatency = z.output<typeof requestLatencySchema>;

export const RUN_CAVEATS = [
  "pending",
  "unfinished",
  "neverRan",
  "removed",
  "unreadable",
  "tooMany",
  "gaps",
  "cutShort",
  "fake",
] as const;
export type RunCaveat = (typeof RUN_CAVEATS)[number];

const caveatSchema = z.object({
  kind: z.enum(RUN_CAVEATS),
  count: countSchema,
  runs: z.array(z.object({ id: z.string(), name: z.string() })).describe(`The newest ${MAX_NAMED_RUNS}`),
});
export type Caveat = z.output<typeof caveatSchema>;

export const coverageSchema = z
  .object({
    runs: countSchema.describe("How many are included"),
    caveats: z.array(caveatSchema).describe("The runs that are not included, or only in part"),
    dictionaries: z.array(dictionaryCoverageSchema),
    latency: z.array(requestLatencySchema),
  })
  .meta({ id: "Coverage" });
export type Coverage = z.output<typeof coverageSchema>;

export const coverageAnswerSchema = coverageSchema.extend({
  jobId: idSchema.nullable().describe("The job that counts the `pending` runs. Ask again when it has ended"),
});
export type CoverageAnswer = z.output<typeof coverageAnswerSchema>;
