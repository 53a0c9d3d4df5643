import { createRoute } from "@hono/zod-openapi";
import {
  bugCasesQuerySchema,
  bugsQuerySchema,
  bugsSchema,
  caseDurationsQuerySchema,
  caseDurationsSchema,
  caseHistoryQuerySchema,
  caseHistorySchema,
  caseRunSchema,
  caseRunsSchema,
  comparisonQuerySchema,
  comparisonSchema,
  dimensionsQuerySchema,
  dimensionsSchema,
  durationsQuerySchema,
  durationsSchema,
  flakyCasesSchema,
  flakyQuerySchema,
  historyCasesQuerySchema,
  historySchema,
  jobSchema,
  newlyFailingQuerySchema,
  newlyFailingSchema,
  newReviewSchema,
  overviewQuerySchema,
  overviewSchema,
  runHistoryQuerySchema,
  statisticsExportSchema,
  statisticsNamesSchema,
} from "@tarpon/shared/contracts";
import { z } from "zod";
import { auditDetail, CHANGES_NOTHING } from "../audit/requests.ts";
import { allow } from "../http/access.ts";
import { created, idParams, jsonBody, ok, router } from "../http/routing.ts";
import { rankBugCases, rankBugs } from "./bugs.ts";
import { readCaseHistory } from "./case-history.ts";
import { readComparison } from "./comparison.ts";
import { readDimensions } from "./dimensions.ts";
import { rankCaseDurations, rankMatrixDurations } from "./durations.ts";
import { startExport } from "./exports/job.ts";
import { reading } from "./filter.ts";
import { readCasesOfRun, readHistory } from "./history.ts";
import { readNames, readOverview } from "./overview.ts";
import { countedPageOf, pageOf } from "./ranking.ts";
import { reviewCase } from "./reviews.ts";
import { rankFlaky, rankNewlyFailing } from "./verdict-changes.ts";

/** A view is asked for by POST, since its filter may not fit in an address. */
const view = <Path extends string, Query extends z.ZodType, Answer extends z.ZodType>(
  path: Path,
  summary: string,
  query: Query,
  answer: Answer,
) =>
  createRoute({
    method: "post",
    path,
    summary,
    ...allow("viewer", CHANGES_NOTHING),
    request: { body: jsonBody(query) },
    responses: ok(answer),
  });

const caseParams = idParams.extend({
  order: z
    .string()
    .regex(/^\d{1,9}$/, "must be a whole number")
    .transform(Number),
});

export const statisticsRoutes = router()
  .openapi(
    view(
      "/statistics/overview",
      "Each day's totals, and the weather of the matrices that ran last",
      overviewQuerySchema,
      overviewSchema,
    ),
    async (c) => c.json(await reading(c.var.tenant, (tx) => readOverview(tx, c.req.valid("json"))), 200),
  )
  .openapi(
    view(
      "/statistics/runs",
      "List the finished runs, newest first, with their totals",
      runHistoryQuerySchema,
      historySchema,
    ),
    async (c) => c.json(await reading(c.var.tenant, (tx) => readHistory(tx, c.req.valid("json"))), 200),
  )
  .openapi(
    view(
      "/statistics/case-history",
      "List the runs of one test case, newest first",
      caseHistoryQuerySchema,
      caseHistorySchema,
    ),
    async (c) => c.json(await reading(c.var.tenant, (tx) => readCaseHistory(tx, c.req.valid("json"))), 200),
  )
  .openapi(
    view("/statistics/dimensions", "Totals for a tree of tags and groups", dimensionsQuerySchema, dimensionsSchema),
    async (c) => c.json(await reading(c.var.tenant, (tx) => readDimensions(tx, c.req.valid("json"))), 200),
  )
  .openapi(
    view(
      "/statistics/comparison",
      "Two runs, or the latest results under two sets of tags, side by side",
      comparisonQuerySchema,
      comparisonSchema,
    ),
    async (c) => c.json(await reading(c.var.tenant, (tx) => readComparison(tx, c.req.valid("json"))), 200),
  )
  .openapi(view("/statistics/bugs", "List the known bugs, by category", bugsQuerySchema, bugsSchema), async (c) => {
    const query = c.req.valid("json");
    return c.json(await reading(c.var.tenant, (tx) => countedPageOf(tx, rankBugs(query), query)), 200);
  })
  .openapi(
    view(
      "/statistics/bug-cases",
      "List the case runs that checked a known bug, newest first",
      bugCasesQuerySchema,
      caseRunsSchema,
    ),
    async (c) => {
      const query = c.req.valid("json");
      return c.json(await reading(c.var.tenant, (tx) => pageOf(tx, rankBugCases(query), query)), 200);
    },
  )
  .openapi(
    view(
      "/statistics/flaky",
      "List the cases whose verdict keeps changing while their hash does not",
      flakyQuerySchema,
      flakyCasesSchema,
    ),
    async (c) => {
      const query = c.req.valid("json");
      return c.json(await reading(c.var.tenant, (tx) => countedPageOf(tx, rankFlaky(query), query)), 200);
    },
  )
  .openapi(
    view(
      "/statistics/newly-failing",
      "List the cases that began to fail in the period and still do",
      newlyFailingQuerySchema,
      newlyFailingSchema,
    ),
    async (c) => {
      const query = c.req.valid("json");
      return c.json(await reading(c.var.tenant, (tx) => countedPageOf(tx, rankNewlyFailing(query), query)), 200);
    },
  )
  .openapi(
    view(
      "/statistics/durations",
      "How the time that each matrix takes has changed",
      durationsQuerySchema,
      durationsSchema,
    ),
    async (c) => {
      const query = c.req.valid("json");
      return c.json(await reading(c.var.tenant, (tx) => countedPageOf(tx, rankMatrixDurations(query), query)), 200);
    },
  )
  .openapi(
    view(
      "/statistics/case-durations",
      "How the time that each case of a matrix takes has changed",
      caseDurationsQuerySchema,
      caseDurationsSchema,
    ),
    async (c) => {
      const query = c.req.valid("json");
      return c.json(await reading(c.var.tenant, (tx) => countedPageOf(tx, rankCaseDurations(query), query)), 200);
    },
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/statistics/names",
      summary: "The matrices and environments that the statistics know",
      ...allow("viewer"),
      responses: ok(statisticsNamesSchema),
    }),
    async (c) => c.json(await reading(c.var.tenant, readNames), 200),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/statistics/runs/{id}/cases",
      summary: "List a finished run's cases, with their reviews",
      ...allow("viewer"),
      request: { params: idParams, query: historyCasesQuerySchema },
      responses: ok(caseRunsSchema),
    }),
    async (c) =>
      c.json(
        await reading(c.var.tenant, (tx) => readCasesOfRun(tx, c.req.valid("param").id, c.req.valid("query"))),
        200,
      ),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/statistics/exports",
      summary: "Start a job that writes a whole view as CSV, or the history as JUnit XML",
      ...allow("viewer", { action: "Export statistics" }),
      request: { body: jsonBody(statisticsExportSchema) },
      responses: created(jobSchema),
    }),
    async (c) => c.json(await startExport(c.var.tenant, c.req.valid("json")), 201),
  )
  .openapi(
    createRoute({
      method: "put",
      path: "/runs/{id}/cases/{order}/review",
      summary: "Give a case run a user status, a comment and a fix revision. Its verdict stays",
      ...allow("tester", { action: "Review a case" }),
      request: { params: caseParams, body: jsonBody(newReviewSchema) },
      responses: ok(caseRunSchema),
    }),
    async (c) => {
      const { tenant, caller } = c.var;
      const reviewed = await tenant.transaction((tx) =>
        reviewCase(tx, c.req.valid("param"), c.req.valid("json"), caller.actor.name),
      );
      auditDetail(c, `#${reviewed.run.number}, case ${reviewed.order}: ${reviewed.review?.userStatus ?? "no status"}`);
      return c.json(reviewed, 200);
    },
  );
