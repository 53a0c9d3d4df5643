import { createRoute } from "@hono/zod-openapi";
import {
  historyPageSchema,
  historyQuerySchema,
  idleStreamSchema,
  leaseSchema,
  storagePolicySchema,
} from "@tarpon/shared/contracts";
import { allowRunner } from "../http/access.ts";
import { idParams, jsonBody, ok, router } from "../http/routing.ts";
import { underLease } from "../runner/leases.ts";
import { historyOf } from "./history.ts";
import { readStoragePolicy, recordIdleStream } from "./streams.ts";

export const runnerMessageRoutes = router()
  .openapi(
    createRoute({
      method: "post",
      path: "/streams/{id}",
      summary: "Index the messages that an environment exchanges between runs, and learn which to store",
      ...allowRunner(),
      request: { params: idParams, body: jsonBody(idleStreamSchema) },
      responses: ok(storagePolicySchema),
    }),
    async (c) =>
      c.json(await recordIdleStream(c.var.tenant, c.var.runnerId, c.req.valid("param").id, c.req.valid("json")), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/runs/{id}/storage-policy",
      summary: "Learn which of the run's messages to store",
      ...allowRunner(),
      request: { params: idParams, body: jsonBody(leaseSchema) },
      responses: ok(storagePolicySchema),
    }),
    async (c) => {
      const lease = { runnerId: c.var.runnerId, runId: c.req.valid("param").id, ...c.req.valid("json") };
      return c.json(await underLease(c.var.tenant, lease, readStoragePolicy), 200);
    },
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/runs/{id}/history",
      summary: "List the other message streams of the run's environment",
      ...allowRunner(),
      request: { params: idParams, body: jsonBody(leaseSchema.extend(historyQuerySchema.shape)) },
      responses: ok(historyPageSchema),
    }),
    async (c) => {
      const { leaseToken, ...query } = c.req.valid("json");
      const lease = { runnerId: c.var.runnerId, runId: c.req.valid("param").id, leaseToken };
      return c.json(await underLease(c.var.tenant, lease, (tx, run) => historyOf(tx, run, query)), 200);
    },
  );
