import { createRoute } from "@hono/zod-openapi";
import { logLineSchema, logQuerySchema, nameSchema, pageSchema, serviceEventSchema } from "@tarpon/shared/contracts";
import { serviceParams } from "../environments/service-routes.ts";
import { allow } from "../http/access.ts";
import { idParams, ok, router } from "../http/routing.ts";
import { readEvents, readRunnerLog, readServiceLog } from "./logs.ts";

export const logRoutes = router()
  .openapi(
    createRoute({
      method: "get",
      path: "/environments/{id}/events",
      summary: "List the events of an environment's services, newest first",
      ...allow("viewer"),
      request: { params: idParams, query: logQuerySchema.extend({ service: nameSchema.optional() }) },
      responses: ok(pageSchema(serviceEventSchema)),
    }),
    async (c) => c.json(await readEvents(c.var.tenant, c.req.valid("param").id, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/environments/{id}/services/{name}/log",
      summary: "A service's log, newest first",
      ...allow("viewer"),
      request: { params: serviceParams, query: logQuerySchema },
      responses: ok(pageSchema(logLineSchema)),
    }),
    async (c) => c.json(await readServiceLog(c.var.tenant, c.req.valid("param"), c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/runners/{id}/log",
      summary: "A runner's own log, newest first",
      ...allow("viewer"),
      request: { params: idParams, query: logQuerySchema },
      responses: ok(pageSchema(logLineSchema)),
    }),
    async (c) => c.json(await readRunnerLog(c.var.tenant, c.req.valid("param").id, c.req.valid("query")), 200),
  );
