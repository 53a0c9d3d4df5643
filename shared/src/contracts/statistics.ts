import { z } from "zod";
import { CASE_TYPES, RUN_STATUSES, VERDICTS } from "../report/model.ts";
import { countSchema, idSchema, pageSchema, timeSchema } from "./common.ts";
import { RUN_OUTCOMES } from "./runs.ts";
import { USER_STATUSES } from "./statistics-queries.ts";

export const MAX_RECENT_VERDICTS = 30;
/** A duration trend compares this many runs from each end of the period, or half of the runs if there are fewer. */
export const RUNS_PER_TREND_END = 10;
export const MAX_LISTED_BROKEN_RUNS = 100;
export const MAX_LISTED_NAMES = 5000;

const outcome = z.enum(RUN_OUTCOMES).exclude(["unfinished"]);
export type FinishedOutcome = z.output<typeof outcome>;

const caseCounts = {
  passed: countSchema,
  conditionallyPassed: countSchema,
  failed: countSchema,
  notRun: countSchema.describe("Cases that were planned and have no result"),
};

export const totalsSchema = z.object({
  ...caseCounts,
  runs: countSchema,
  passedRuns: countSchema,
  failedRuns: countSchema.describe("They reached their end with failed cases"),
  brokenRuns: countSchema.describe("All the others: they could not run, were interrupted or stopped, or had no cases"),
  seconds: z.number(),
});
export type Totals = z.output<typeof totalsSchema>;

const countedPage = <Item extends z.ZodType>(item: Item) => pageSchema(item).extend({ total: countSchema });

export const runBriefSchema = z.object({
  id: idSchema,
  number: z.int(),
  matrix: z.string(),
  environment: z.string().nullable(),
  outcome,
  ranAt: timeSchema.describe("When it started, or was queued if it never did"),
  seconds: z.number(),
  ...caseCounts,
});
export type RunBrief = z.output<typeof runBriefSchema>;

export const WEATHERS = ["good", "normal", "bad"] as const;

export const weatherSchema = z.object({
  matrix: z.string(),
  weather: z.enum(WEATHERS).describe("`good`: each of these runs passed. `bad`: no case of them did"),
  runs: z.array(runBriefSchema.omit({ matrix: true, environment: true })).describe("Its last runs, oldest first"),
});
export type Weather = z.output<typeof weatherSchema>;

export const overviewSchema = z.object({
  totals: totalsSchema,
  days: z.array(totalsSchema.extend({ day: z.iso.date() })).describe("Every day of the period, oldest first"),
  weather: z.array(weatherSchema).describe("The matrices that ran last"),
  matrices: countSchema.describe("How many ran in the period"),
});
export type Overview = z.output<typeof overviewSchema>;

/** What the filters can choose from. */
export const statisticsNamesSchema = z.object({ matrices: z.array(z.string()), environments: z.array(z.string()) });
export type StatisticsNames = z.output<typeof statisticsNamesSchema>;

export const historyRunSchema = runBriefSchema
  .extend({
    status: z.enum(RUN_STATUSES),
    reason: z.string().nullable().describe("Why it did not reach its end"),
    finishedAt: timeSchema,
    startedBy: z.string(),
    runner: z.string(),
    services: z.array(z.string()),
    tags: z.array(z.string()),
    hasReport: z.boolean().describe("False once a cleanup has removed it"),
  })
  .meta({ id: "HistoryRun" });
export type HistoryRun = z.output<typeof historyRunSchema>;

export const historySchema = pageSchema(historyRunSchema).extend({ totals: totalsSchema });
export type History = z.output<typeof historySchema>;

export const reviewSchema = z.object({
  userStatus: z.enum(USER_STATUSES).nullable(),
  comment: z.string(),
  fixRevision: z.string(),
  by: z.string(),
  at: timeSchema,
});
export type Review = z.output<typeof reviewSchema>;

const notedAction = z.object({
  row: z.int(),
  action: z.string(),
  status: z.enum([...VERDICTS, "NA"]),
  service: z.string().optional(),
  messageType: z.string().optional(),
  tag: z.string().optional(),
  reason: z.string().optional(),
});

const bugName = { subject: z.string(), categories: z.array(z.string()) };

const caseName = {
  type: z.enum(CASE_TYPES),
  id: z.string().describe("Its `#id`, or else its position among the blocks of its type"),
  repeat: countSchema.describe("How many earlier cases of its matrix have the same id"),
  description: z.string(),
};

export const caseRunSchema = z
  .object({
    ...caseName,
    run: runBriefSchema.pick({ id: true, number: true, matrix: true, environment: true, outcome: true, ranAt: true }),
    order: z.int(),
    status: z.enum(VERDICTS),
    uncounted: z.boolean().describe("A passed first or last block that the matrix keeps out of the counters"),
    reason: z.string().nullable(),
    failedActions: countSchema,
    failedRows: z.array(notedAction).describe("The first of the failed actions"),
    taggedActions: countSchema,
    taggedRows: z.array(notedAction).describe("The first of the actions that have a `#tag`"),
    tags: z.array(z.string()),
    bugs: z.array(z.object({ ...bugName, reproduced: z.boolean() })),
    hash: z.int(),
    startedAt: timeSchema,
    finishedAt: timeSchema,
    seconds: z.number(),
    review: reviewSchema.nullable(),
  })
  .meta({ id: "CaseRun" });
export type CaseRun = z.output<typeof caseRunSchema>;

// `nullable` on a named schema comes out wrong in the OpenAPI document.
const caseRunOrNull = z.union([caseRunSchema, z.null()]);

export const caseRunsSchema = pageSchema(caseRunSchema);

export const caseHistorySchema = caseRunsSchema.extend({
  totals: totalsSchema.pick({ passed: true, conditionallyPassed: true, failed: true }),
  matrices: z.array(z.string()).describe("Those that have a case of this id, whatever the filter"),
});
export type CaseHistory = z.output<typeof caseHistorySchema>;

export const dimensionsSchema = z.object({
  nodes: z
    .array(totalsSchema.extend({ path: z.array(z.string()).describe("Its runs have all of these tags") }))
    .describe("The tree, each node before its children. A node without runs is left out"),
});
export type Dimensions = z.output<typeof dimensionsSchema>;

/** `broke` and `fixed` read from left to right. `changed`: another verdict, failure reason or hash. */
export const DIFFERENCES = ["broke", "fixed", "changed", "onlyLeft", "onlyRight", "same"] as const;
export type Difference = (typeof DIFFERENCES)[number];

export const comparedCaseSchema = z.object({
  difference: z.enum(DIFFERENCES),
  left: caseRunOrNull,
  right: caseRunOrNull,
});
export type ComparedCase = z.output<typeof comparedCaseSchema>;

const comparedSide = totalsSchema.pick({ runs: true, passed: true, conditionallyPassed: true, failed: true }).extend({
  brokenRuns: countSchema.describe("The matrices whose latest run on this side did not reach its end"),
  broken: z.array(runBriefSchema).describe("The first of those runs"),
});

export const comparisonSchema = countedPage(comparedCaseSchema).extend({
  differences: z.record(z.enum(DIFFERENCES), countSchema),
  left: comparedSide,
  right: comparedSide,
});
export type Comparison = z.output<typeof comparisonSchema>;

export const bugFiguresSchema = z.object({
  key: idSchema,
  ...bugName,
  reproduced: countSchema.describe("In how many case runs"),
  notReproduced: countSchema,
  lastCheckedAt: timeSchema,
  lastReproducedAt: timeSchema.nullable(),
});
export type BugFigures = z.output<typeof bugFiguresSchema>;

/** In the order of categories, then of subjects. */
export const bugsSchema = countedPage(bugFiguresSchema);
export type Bugs = z.output<typeof bugsSchema>;

export const flakyCaseSchema = z.object({
  changes: countSchema.describe("How often it went from failing to passing or back, with this hash"),
  runs: countSchema,
  failures: countSchema,
  recent: z
    .array(z.object({ runId: idSchema, runNumber: z.int(), order: z.int(), status: z.enum(VERDICTS) }))
    .describe("Its last results, oldest first"),
  lastFailure: caseRunSchema,
});
export type FlakyCase = z.output<typeof flakyCaseSchema>;

/** Most changes first. */
export const flakyCasesSchema = countedPage(flakyCaseSchema);
export type FlakyCases = z.output<typeof flakyCasesSchema>;

export const newlyFailingCaseSchema = z.object({
  failures: countSchema.describe("In a row, since `firstFailure`"),
  flaky: z.boolean().describe("With this hash, its verdict also changed in the thirty days before"),
  firstFailure: caseRunSchema,
  lastPass: caseRunOrNull.describe("Null for a case that has failed from its first run"),
});
export type NewlyFailingCase = z.output<typeof newlyFailingCaseSchema>;

/** The one that broke last comes first. */
export const newlyFailingSchema = countedPage(newlyFailingCaseSchema);
export type NewlyFailing = z.output<typeof newlyFailingSchema>;

const trend = {
  earlierSeconds: z.number().nullable().describe("The median of the period's first runs. Null after a single run"),
  recentSeconds: z.number().describe("The median of its last runs"),
};

export const matrixDurationSchema = z.object({
  matrix: z.string(),
  runs: countSchema.describe("Only those that ran all of the matrix's cases count"),
  ...trend,
  days: z.array(z.object({ day: z.iso.date(), runs: countSchema, seconds: z.number().describe("The mean") })),
});
export type MatrixDuration = z.output<typeof matrixDurationSchema>;

/** The one that slowed by the most seconds comes first. */
export const durationsSchema = countedPage(matrixDurationSchema);
export type Durations = z.output<typeof durationsSchema>;

export const caseDurationSchema = z.object({ ...caseName, ...trend });
export type CaseDuration = z.output<typeof caseDurationSchema>;

export const caseDurationsSchema = countedPage(caseDurationSchema);
export type CaseDurations = z.output<typeof caseDurationsSchema>;
