import { createRoute } from "@hono/zod-openapi";
import {
  caseSummarySchema,
  checkSchema,
  idSchema,
  newCheckSchema,
  newRunSchema,
  pageQuerySchema,
  pageSchema,
  runSchema,
} from "@tarpon/shared/contracts";
import { z } from "zod";
import { CHANGES_NOTHING } from "../audit/requests.ts";
import { allow } from "../http/access.ts";
import { created, idParams, jsonBody, ok, router } from "../http/routing.ts";
import { checkRequest } from "./compile.ts";
import { queueRun, stopRun } from "./queue.ts";
import { findRun, listCases, listRuns } from "./runs.ts";

const casesQuery = pageQuerySchema.extend({
  after: z.coerce.number<string | number>().pipe(z.int32()).optional().describe("Only cases of a higher `order`"),
});

export const runRoutes = router()
  .openapi(
    createRoute({
      method: "post",
      path: "/checks",
      summary: "Compile what a run would, and run nothing",
      ...allow("tester", CHANGES_NOTHING),
      request: { body: jsonBody(newCheckSchema) },
      responses: ok(checkSchema),
    }),
    async (c) => c.json(await checkRequest(c.var.tenant, c.req.valid("json")), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/runs",
      summary: "Compile a matrix, pin its inputs and queue a run",
      ...allow("tester", { action: "Start a run" }),
      request: { body: jsonBody(newRunSchema) },
      responses: created(runSchema),
    }),
    async (c) => c.json(await queueRun(c.var.tenant, c.req.valid("json")), 201),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/runs",
      summary: "List the runs, newest first",
      ...allow("viewer"),
      request: { query: pageQuerySchema.extend({ matrixId: idSchema.optional() }) },
      responses: ok(pageSchema(runSchema)),
    }),
    async (c) => c.json(await listRuns(c.var.tenant, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/runs/{id}",
      summary: "A run's progress or result",
      ...allow("viewer"),
      request: { params: idParams },
      responses: ok(runSchema),
    }),
    async (c) => c.json(await c.var.tenant.transaction((tx) => findRun(tx, c.req.valid("param").id)), 200),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/runs/{id}/cases",
      summary: "List a run's finished cases, in order",
      ...allow("viewer"),
      request: { params: idParams, query: casesQuery },
      responses: ok(pageSchema(caseSummarySchema)),
    }),
    async (c) => c.json(await listCases(c.var.tenant, c.req.valid("param").id, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/runs/{id}/stop",
      summary: "Stop a run",
      ...allow("tester", { action: "Stop a run" }),
      request: { params: idParams },
      responses: ok(runSchema),
    }),
    async (c) => c.json(await stopRun(c.var.tenant, c.req.valid("param").id), 200),
  );
