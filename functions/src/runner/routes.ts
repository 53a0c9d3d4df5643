import { createRoute } from "@hono/zod-openapi";
import {
  claimSchema,
  historyQuerySchema,
  idleStreamSchema,
  leaseSchema,
  messageStreamSchema,
  outcomeSchema,
  pageSchema,
  progressSchema,
  reportPartSchema,
  runnerSessionSchema,
} from "@tarpon/shared/contracts";
import type { Context } from "hono";
import { z } from "zod";
import { allowRunner } from "../http/access.ts";
import { type ApiEnv, idParams, jsonBody, NO_CONTENT, ok, router } from "../http/routing.ts";
import { claimRun } from "./claim.ts";
import { earlierStreams, finishRun, type Lease, recordProgress, reservePart } from "./leases.ts";
import { openSession } from "./runners.ts";
import { recordIdleStream } from "./streams.ts";

const leaseOf = (c: Context<ApiEnv>, { id }: { id: string }, { leaseToken }: { leaseToken: string }): Lease => ({
  runnerId: c.var.runnerId,
  runId: id,
  leaseToken,
});

export const runnerRoutes = router()
  .openapi(
    createRoute({
      method: "post",
      path: "/session",
      summary: "Get the runner's queue and its credentials for the stores",
      ...allowRunner(),
      responses: ok(runnerSessionSchema),
    }),
    async (c) => c.json(await openSession(c.var.tenant, c.var.runnerId), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/claim",
      summary: "Lease the next queued run, if there is one",
      ...allowRunner(),
      request: { body: jsonBody(leaseSchema) },
      responses: ok(claimSchema),
    }),
    async (c) => c.json(await claimRun(c.var.tenant, c.var.runnerId, c.req.valid("json").leaseToken), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/streams/{id}",
      summary: "Index the messages that an environment exchanges between two runs",
      ...allowRunner(),
      request: { params: idParams, body: jsonBody(idleStreamSchema) },
      responses: NO_CONTENT,
    }),
    async (c) => {
      await recordIdleStream(c.var.tenant, c.req.valid("param").id, c.req.valid("json"));
      return c.body(null, 204);
    },
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/runs/{id}/progress",
      summary: "Renew the lease, record finished cases, and learn whether to stop",
      ...allowRunner(),
      request: { params: idParams, body: jsonBody(progressSchema) },
      responses: ok(z.object({ stop: z.boolean() })),
    }),
    async (c) => {
      const body = c.req.valid("json");
      return c.json(await recordProgress(c.var.tenant, leaseOf(c, c.req.valid("param"), body), body), 200);
    },
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/runs/{id}/parts",
      summary: "Get the S3 key for a part of the report",
      ...allowRunner(),
      request: { params: idParams, body: jsonBody(reportPartSchema) },
      responses: ok(z.object({ key: z.string() })),
    }),
    async (c) => {
      const body = c.req.valid("json");
      return c.json(await reservePart(c.var.tenant, leaseOf(c, c.req.valid("param"), body), body), 200);
    },
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/runs/{id}/history",
      summary: "List the environment's message streams from before this run",
      ...allowRunner(),
      request: { params: idParams, body: jsonBody(historyQuerySchema) },
      responses: ok(pageSchema(messageStreamSchema)),
    }),
    async (c) => {
      const body = c.req.valid("json");
      return c.json(await earlierStreams(c.var.tenant, leaseOf(c, c.req.valid("param"), body), body), 200);
    },
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/runs/{id}/finish",
      summary: "Record how the run ended",
      ...allowRunner(),
      request: { params: idParams, body: jsonBody(outcomeSchema) },
      responses: NO_CONTENT,
    }),
    async (c) => {
      const body = c.req.valid("json");
      await finishRun(c.var.tenant, leaseOf(c, c.req.valid("param"), body), body);
      return c.body(null, 204);
    },
  );
