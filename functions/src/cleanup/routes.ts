import { createRoute } from "@hono/zod-openapi";
import { jobSchema, newCleanupSchema } from "@tarpon/shared/contracts";
import { auditDetail } from "../audit/requests.ts";
import { allow } from "../http/access.ts";
import { created, jsonBody, router } from "../http/routing.ts";
import { startCleanup } from "./cleanup.ts";

export const cleanupRoutes = router().openapi(
  createRoute({
    method: "post",
    path: "/cleanups",
    summary: "Start a job that removes whatever is older than a time",
    ...allow("admin", { action: "Clean up", priority: "WARN" }),
    request: { body: jsonBody(newCleanupSchema) },
    responses: created(jobSchema),
  }),
  async (c) => {
    const job = await startCleanup(c.var.tenant, c.req.valid("json"));
    auditDetail(c, job.description);
    return c.json(job, 201);
  },
);
