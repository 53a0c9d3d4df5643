import { createRoute } from "@hono/zod-openapi";
import { usageSchema } from "@tarpon/shared/contracts";
import { allow } from "../http/access.ts";
import { ok, router } from "../http/routing.ts";
import { readUsage } from "./quotas.ts";

export const quotaRoutes = router().openapi(
  createRoute({
    method: "get",
    path: "/usage",
    summary: "How much of each quota the workspace uses",
    ...allow("viewer"),
    responses: ok(usageSchema),
  }),
  async (c) => c.json(await c.var.tenant.transaction(readUsage), 200),
);
