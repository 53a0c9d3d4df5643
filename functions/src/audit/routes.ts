import { createRoute } from "@hono/zod-openapi";
import { auditEventSchema, auditQuerySchema, pageSchema } from "@tarpon/shared/contracts";
import { allow } from "../http/access.ts";
import { ok, router } from "../http/routing.ts";
import { listAuditEvents } from "./audit-log.ts";

export const auditRoutes = router().openapi(
  createRoute({
    method: "get",
    path: "/audit-events",
    summary: "List who did what, newest first",
    ...allow("admin"),
    request: { query: auditQuerySchema },
    responses: ok(pageSchema(auditEventSchema)),
  }),
  async (c) => c.json(await listAuditEvents(c.var.tenant, c.req.valid("query")), 200),
);
