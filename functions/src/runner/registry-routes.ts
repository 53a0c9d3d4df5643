import { createRoute } from "@hono/zod-openapi";
import { nameSchema, pageQuerySchema, pageSchema, runnerSchema, runnerWithTokenSchema } from "@tarpon/shared/contracts";
import { z } from "zod";
import { auditDetail } from "../audit/requests.ts";
import { allow } from "../http/access.ts";
import { created, idParams, jsonBody, NO_CONTENT, ok, router } from "../http/routing.ts";
import { createRunner, deleteRunner, findRunner, listRunners, renewToken, revokeRunner } from "./registry.ts";

export const registryRoutes = router()
  .openapi(
    createRoute({
      method: "get",
      path: "/runners",
      summary: "List the runners, by name",
      ...allow("viewer"),
      request: { query: pageQuerySchema },
      responses: ok(pageSchema(runnerSchema)),
    }),
    async (c) => c.json(await listRunners(c.var.tenant, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/runners",
      summary: "Add a self-hosted runner; its token is shown only now",
      ...allow("admin", { action: "Add a runner", priority: "WARN" }),
      request: { body: jsonBody(z.object({ name: nameSchema })) },
      responses: created(runnerWithTokenSchema),
    }),
    async (c) => c.json(await createRunner(c.var.tenant, c.req.valid("json").name), 201),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/runners/{id}",
      summary: "Describe a runner",
      ...allow("viewer"),
      request: { params: idParams },
      responses: ok(runnerSchema),
    }),
    async (c) => c.json(await findRunner(c.var.tenant, c.req.valid("param").id), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/runners/{id}/token",
      summary: "Replace a runner's token, which cuts off the process that has the old one",
      ...allow("admin", { action: "Replace a runner's token", priority: "WARN" }),
      request: { params: idParams },
      responses: ok(runnerWithTokenSchema),
    }),
    async (c) => c.json(await renewToken(c.var.tenant, c.req.valid("param").id), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/runners/{id}/revoke",
      summary: "Revoke a runner's token, and end its runs",
      ...allow("admin", { action: "Revoke a runner", priority: "WARN" }),
      request: { params: idParams },
      responses: ok(runnerSchema),
    }),
    async (c) => c.json(await revokeRunner(c.var.tenant, c.req.valid("param").id), 200),
  )
  .openapi(
    createRoute({
      method: "delete",
      path: "/runners/{id}",
      summary: "Delete a runner that no environment uses",
      ...allow("admin", { action: "Delete a runner", priority: "WARN" }),
      request: { params: idParams },
      responses: NO_CONTENT,
    }),
    async (c) => {
      auditDetail(c, await deleteRunner(c.var.tenant, c.req.valid("param").id));
      return c.body(null, 204);
    },
  );
