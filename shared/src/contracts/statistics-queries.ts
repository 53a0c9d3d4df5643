import { z } from "zod";
import { CASE_TYPES } from "../report/model.ts";
import { idSchema, MAX_PAGE_SIZE, nameSchema, pageQuerySchema } from "./common.ts";
import { tagNamesSchema } from "./tags.ts";

/** For the views that have a point for each day. The others take any period. */
export const MAX_CHARTED_DAYS = 732;
export const MAX_WEATHER_MATRICES = 500;
export const MAX_WEATHER_RUNS = 30;
export const MAX_TRENDS_PER_PAGE = 50;
export const MAX_DIMENSIONS = 5;
export const MAX_DIMENSION_NODES = 5000;
export const MAX_CASE_ID_LENGTH = 25_000;
export const MAX_REVIEW_COMMENT = 4000;

function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat("en", { timeZone }));
  } catch {
    return false;
  }
}

const timeZone = z.string().max(100).refine(isTimeZone, "must be a time zone, such as Europe/London").default("UTC");

const instant = z.iso
  .datetime({ offset: true })
  .refine((text) => text >= "1970" && text < "9999", "must be between 1970 and 9998");

const paging = pageQuerySchema.shape;

const scope = {
  from: instant.optional().describe("Runs that began at this time or later"),
  to: instant.optional().describe("Runs that began before this time"),
  matrix: z
    .string()
    .max(1000)
    .regex(/^[^\0]*$/, "must not hold a NUL")
    .optional()
    .describe("A matrix's whole name"),
  search: nameSchema.optional().describe("Words that the matrix's name has, in any letter case"),
  matrixPattern: nameSchema.optional().describe("The matrix's name, with `%` for any text and `_` for any character"),
  environment: nameSchema.optional().describe("An environment's name"),
};

const filter = {
  ...scope,
  tags: tagNamesSchema.default([]),
  tagMatch: z.enum(["any", "all"]).default("any"),
};

export const statisticsFilterSchema = z.strictObject(filter);
export type StatisticsFilter = z.output<typeof statisticsFilterSchema>;
export type StatisticsScope = Omit<StatisticsFilter, "tags" | "tagMatch">;

/** Without `from`, the seven days that end with `to` or now. */
export const overviewQuerySchema = z.strictObject({
  ...filter,
  timeZone,
  weatherMatrices: z.int().min(1).max(MAX_WEATHER_MATRICES).default(10),
  weatherRuns: z.int().min(1).max(MAX_WEATHER_RUNS).default(15),
});
export type OverviewQuery = z.output<typeof overviewQuerySchema>;

export const HISTORY_ORDERS = ["natural", "failedFirst", "failedOnly"] as const;
export type HistoryOrder = (typeof HISTORY_ORDERS)[number];
const order = z.enum(HISTORY_ORDERS).default("natural").describe("Every run that did not pass counts as failed here");

export const runHistoryQuerySchema = z.strictObject({
  ...filter,
  ...paging,
  order,
  runId: idSchema.optional(),
  brokenOnly: z.boolean().default(false).describe("Only the runs that `brokenRuns` counts"),
});
export type RunHistoryQuery = z.output<typeof runHistoryQuerySchema>;

export const historyCasesQuerySchema = pageQuerySchema.extend({ order });
export type HistoryCasesQuery = z.output<typeof historyCasesQuerySchema>;

/** Without `matrix`, the cases of that id in every matrix. */
export const caseHistoryQuerySchema = z.strictObject({
  ...filter,
  ...paging,
  id: z.string().min(1).max(MAX_CASE_ID_LENGTH),
  type: z.enum(CASE_TYPES).default("TestCase"),
  repeat: z.int32().min(0).optional(),
});
export type CaseHistoryQuery = z.output<typeof caseHistoryQuerySchema>;

export const dimensionsQuerySchema = z.strictObject({
  ...filter,
  dimensions: z
    .array(
      z.union(
        [
          z.strictObject({ tag: nameSchema }),
          z.strictObject({ group: nameSchema }),
          z.strictObject({ tags: z.array(nameSchema).min(1).max(MAX_PAGE_SIZE) }),
        ],
        "must be {tag}, {group} or {tags}",
      ),
    )
    .min(1)
    .max(MAX_DIMENSIONS)
    .describe("The levels of the tree, from its top"),
});
export type DimensionsQuery = z.output<typeof dimensionsQuerySchema>;

const side = z.union(
  [z.strictObject({ runId: idSchema }), z.strictObject({ tags: tagNamesSchema.min(1) })],
  "must be {runId}, or {tags} for the runs that have all of them",
);
export type ComparisonSide = z.output<typeof side>;

export const comparisonQuerySchema = z.strictObject({
  ...paging,
  left: side,
  right: side,
  differencesOnly: z.boolean().default(false),
});
export type ComparisonQuery = z.output<typeof comparisonQuerySchema>;

const reproduced = z.boolean().optional();

export const bugsQuerySchema = z.strictObject({
  ...filter,
  ...paging,
  reproduced: reproduced.describe("Only the bugs that were reproduced in the period, or only those that never were"),
});
export type BugsQuery = z.output<typeof bugsQuerySchema>;

export const bugCasesQuerySchema = z.strictObject({
  ...filter,
  ...paging,
  key: idSchema.describe("A known bug's `key`"),
  reproduced,
});
export type BugCasesQuery = z.output<typeof bugCasesQuerySchema>;

export const flakyQuerySchema = z.strictObject({ ...scope, ...paging, minChanges: z.int32().min(2).default(2) });
export type FlakyQuery = z.output<typeof flakyQuerySchema>;

export const newlyFailingQuerySchema = z.strictObject({ ...scope, ...paging });
export type NewlyFailingQuery = z.output<typeof newlyFailingQuerySchema>;

/** Without `from`, the thirty days that end with `to` or now. */
export const durationsQuerySchema = z.strictObject({
  ...filter,
  timeZone,
  limit: z.int().min(1).max(MAX_TRENDS_PER_PAGE).default(20),
  cursor: paging.cursor,
});
export type DurationsQuery = z.output<typeof durationsQuerySchema>;

export const caseDurationsQuerySchema = z.strictObject({ ...filter, ...paging, matrix: scope.matrix.unwrap() });
export type CaseDurationsQuery = z.output<typeof caseDurationsQuerySchema>;

export const USER_STATUSES = ["Real issue", "Issue in test", "Fake pass", "Other"] as const;
export type UserStatus = (typeof USER_STATUSES)[number];

/** Replaces the review. One that says nothing removes it. */
export const newReviewSchema = z.strictObject({
  userStatus: z.enum(USER_STATUSES).nullable().default(null),
  comment: z.string().trim().max(MAX_REVIEW_COMMENT).default(""),
  fixRevision: z.string().trim().max(200).default(""),
});
export type NewReview = z.output<typeof newReviewSchema>;

export const HISTORY_COLUMNS = [
  "id",
  "Name",
  "Description",
  "Status",
  "Failure Reason",
  "Failed Actions",
  "Start Time",
  "Finish Time",
  "Execution Time",
  "User Name",
  "SF",
  "Environment",
  "Services Used",
  "User Status",
  "Comment",
  "Fix Revision",
  "Known Bugs",
  "Hash",
  "Tagged Actions",
] as const;
export type HistoryColumn = (typeof HISTORY_COLUMNS)[number];

const whole = { limit: true, cursor: true } as const;
const view = <Name extends string>(name: Name) => ({ view: z.literal(name), timeZone });

/** A view's query without its paging. `timeZone` is that of the times in the file. All but `junit` are CSV. */
export const statisticsExportSchema = z.discriminatedUnion("view", [
  runHistoryQuerySchema.omit(whole).extend({
    ...view("history"),
    columns: z
      .array(z.enum(HISTORY_COLUMNS))
      .min(1)
      .max(HISTORY_COLUMNS.length)
      .default([...HISTORY_COLUMNS]),
    withCases: z.boolean().default(true),
    withActions: z.boolean().default(true).describe("Fill `Failed Actions` and `Tagged Actions`"),
  }),
  statisticsFilterSchema.extend({ ...view("junit"), title: nameSchema.default("Tarpon") }),
  statisticsFilterSchema.extend(view("aggregated")),
  overviewQuerySchema.extend(view("overview")),
  overviewQuerySchema.extend(view("weather")),
  caseHistoryQuerySchema.omit(whole).extend(view("caseHistory")),
  dimensionsQuerySchema.extend(view("dimensions")),
  comparisonQuerySchema.omit(whole).extend(view("comparison")),
  bugsQuerySchema.omit(whole).extend(view("bugs")),
  bugCasesQuerySchema.omit(whole).partial({ key: true }).extend(view("bugCases")),
  flakyQuerySchema.omit(whole).extend(view("flaky")),
  newlyFailingQuerySchema.omit(whole).extend(view("newlyFailing")),
  durationsQuerySchema.omit(whole).extend(view("durations")),
  caseDurationsQuerySchema.omit(whole).extend(view("caseDurations")),
]);
export type StatisticsExport = z.output<typeof statisticsExportSchema>;
export type StatisticsExportInput = z.input<typeof statisticsExportSchema>;
