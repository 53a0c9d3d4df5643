import { createRoute } from "@hono/zod-openapi";
import {
  sequenceChangeSchema,
  sequenceNumbersSchema,
  serviceChoiceSchema,
  serviceCommandSchema,
} from "@tarpon/shared/contracts";
import type { Context } from "hono";
import { z } from "zod";
import { auditDetail } from "../audit/requests.ts";
import { serviceParams } from "../environments/service-routes.ts";
import { findServiceRow } from "../environments/services.ts";
import { allow } from "../http/access.ts";
import { type ApiEnv, idParams, jsonBody, ok, router } from "../http/routing.ts";
import { awaitCommand, type CommandRequest, giveCommand } from "./commands.ts";

const waitQuery = z.object({
  wait: z.coerce
    .number<string | number>()
    .min(0)
    .max(20)
    .default(10)
    .describe("Seconds to wait for the command to end"),
});

async function command(c: Context<ApiEnv>, environmentId: string, request: CommandRequest, seconds: number) {
  const given = await awaitCommand(c.var.tenant, await giveCommand(c.var.tenant, environmentId, request), seconds);
  auditDetail(
    c,
    [given.services.join(", "), request.change && JSON.stringify(request.change)].filter(Boolean).join(" "),
  );
  return given;
}

export const serviceCommandRoutes = router()
  .openapi(
    createRoute({
      method: "post",
      path: "/environments/{id}/start",
      summary: "Start services, and keep them up until they are stopped",
      ...allow("tester", { action: "Start services" }),
      request: { params: idParams, query: waitQuery, body: jsonBody(serviceChoiceSchema) },
      responses: ok(serviceCommandSchema),
    }),
    async (c) =>
      c.json(
        await command(
          c,
          c.req.valid("param").id,
          { action: "start", names: c.req.valid("json").services },
          c.req.valid("query").wait,
        ),
        200,
      ),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/environments/{id}/stop",
      summary: "Stop services",
      ...allow("tester", { action: "Stop services" }),
      request: { params: idParams, query: waitQuery, body: jsonBody(serviceChoiceSchema) },
      responses: ok(serviceCommandSchema),
    }),
    async (c) =>
      c.json(
        await command(
          c,
          c.req.valid("param").id,
          { action: "stop", names: c.req.valid("json").services },
          c.req.valid("query").wait,
        ),
        200,
      ),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/environments/{id}/services/{name}/sequence-numbers",
      summary: "A service's sequence numbers, as its runner last reported them",
      ...allow("viewer"),
      request: { params: serviceParams },
      responses: ok(z.object({ sessions: z.array(sequenceNumbersSchema) })),
    }),
    async (c) => {
      const { sessions } = await c.var.tenant.transaction((tx) => findServiceRow(tx, c.req.valid("param")));
      return c.json({ sessions }, 200);
    },
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/environments/{id}/services/{name}/sequence-numbers",
      summary: "Set a service's sequence numbers, running or not; with none given, read them afresh",
      ...allow("tester", { action: "Set sequence numbers", priority: "WARN" }),
      request: { params: serviceParams, query: waitQuery, body: jsonBody(sequenceChangeSchema) },
      responses: ok(serviceCommandSchema),
    }),
    async (c) => {
      const { id, name } = c.req.valid("param");
      const request: CommandRequest = { action: "sequence", names: [name], change: c.req.valid("json") };
      return c.json(await command(c, id, request, c.req.valid("query").wait), 200);
    },
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/service-commands/{id}",
      summary: "How a command to services has ended, if it has",
      ...allow("viewer"),
      request: { params: idParams, query: waitQuery },
      responses: ok(serviceCommandSchema),
    }),
    async (c) => c.json(await awaitCommand(c.var.tenant, c.req.valid("param").id, c.req.valid("query").wait), 200),
  );
