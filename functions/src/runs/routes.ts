import { createRoute } from "@hono/zod-openapi";
import {
  caseSummarySchema,
  checkSchema,
  newBatchSchema,
  newCheckSchema,
  newRunSchema,
  pageQuerySchema,
  pageSchema,
  rerunSchema,
  runQuerySchema,
  runSchema,
} from "@tarpon/shared/contracts";
import { z } from "zod";
import { auditDetail, CHANGES_NOTHING } from "../audit/requests.ts";
import { countBeforeDeletion } from "../coverage/before-removal.ts";
import { allow } from "../http/access.ts";
import { created, idParams, jsonBody, NO_CONTENT, ok, router } from "../http/routing.ts";
import { checkRequest } from "./compile.ts";
import { commandRun, stopRun } from "./control.ts";
import { queueBatch, queueRun } from "./queue.ts";
import { deleteRun } from "./removal.ts";
import { rerun } from "./rerun.ts";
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
    async (c) => c.json(await queueRun(c.var.tenant, c.req.valid("json"), c.var.caller.actor.name), 201),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/runs/batch",
      summary: "Queue a run for each of several matrices: all of them, or none",
      ...allow("tester", { action: "Start several runs" }),
      request: { body: jsonBody(newBatchSchema) },
      responses: created(z.object({ runs: z.array(runSchema.pick({ id: true, number: true, matrix: true })) })),
    }),
    async (c) => {
      const queued = await queueBatch(c.var.tenant, c.req.valid("json"), c.var.caller.actor.name);
      auditDetail(c, queued.map(({ number }) => `#${number}`).join(", "));
      return c.json({ runs: queued.map(({ id, number, matrix }) => ({ id, number, matrix })) }, 201);
    },
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/runs/{id}/rerun",
      summary: "Queue a finished run's failed cases, or all of them, again",
      ...allow("tester", { action: "Rerun" }),
      request: { params: idParams, body: jsonBody(rerunSchema) },
      responses: created(runSchema),
    }),
    async (c) =>
      c.json(await rerun(c.var.tenant, c.req.valid("param").id, c.req.valid("json"), c.var.caller.actor.name), 201),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/runs/{id}/pause",
      summary: "Pause a run before its next row",
      ...allow("tester", { action: "Pause a run" }),
      request: { params: idParams },
      responses: ok(runSchema),
    }),
    async (c) => c.json(await commandRun(c.var.tenant, c.req.valid("param").id, "pause"), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/runs/{id}/step",
      summary: "Let a paused run take one row",
      ...allow("tester", { action: "Step a run" }),
      request: { params: idParams },
      responses: ok(runSchema),
    }),
    async (c) => c.json(await commandRun(c.var.tenant, c.req.valid("param").id, "step"), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/runs/{id}/continue",
      summary: "Let a paused or held run go on",
      ...allow("tester", { action: "Continue a run" }),
      request: { params: idParams },
      responses: ok(runSchema),
    }),
    async (c) => c.json(await commandRun(c.var.tenant, c.req.valid("param").id, "continue"), 200),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/runs",
      summary: "List the runs, newest first",
      ...allow("viewer"),
      request: { query: runQuerySchema },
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
  )
  .openapi(
    createRoute({
      method: "delete",
      path: "/runs/{id}",
      summary: "Take a finished run out of the lists and remove its report; statistics keep its verdicts",
      ...allow("tester", { action: "Delete a run", priority: "WARN" }),
      request: { params: idParams, query: z.object({ report: z.enum(["remove", "keep"]).default("remove") }) },
      responses: NO_CONTENT,
    }),
    async (c) => {
      const keepReport = c.req.valid("query").report === "keep";
      if (!keepReport) await countBeforeDeletion(c.var.tenant, c.req.valid("param").id);
      auditDetail(c, `#${await deleteRun(c.var.tenant, c.req.valid("param").id, { keepReport })}`);
      return c.body(null, 204);
    },
  );
