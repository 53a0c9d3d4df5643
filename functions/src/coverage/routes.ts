import { createRoute } from "@hono/zod-openapi";
import {
  coverageAnswerSchema,
  coverageExportSchema,
  coverageSelectionSchema,
  jobSchema,
} from "@tarpon/shared/contracts";
import { auditDetail, CHANGES_NOTHING } from "../audit/requests.ts";
import { allow } from "../http/access.ts";
import { created, jsonBody, ok, router } from "../http/routing.ts";
import { coverageOf } from "./coverage.ts";
import { startCoverageExport } from "./job.ts";

export const coverageRoutes = router()
  .openapi(
    createRoute({
      method: "post",
      path: "/coverage",
      summary: "What some runs sent, saw and checked of each dictionary, and their latency",
      ...allow("viewer", CHANGES_NOTHING),
      request: { body: jsonBody(coverageSelectionSchema) },
      responses: ok(coverageAnswerSchema),
    }),
    async (c) => c.json(await coverageOf(c.var.tenant, c.req.valid("json")), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/coverage/exports",
      summary: "Start a job that writes coverage or latency as CSV",
      ...allow("viewer", { action: "Export coverage" }),
      request: { body: jsonBody(coverageExportSchema) },
      responses: created(jobSchema),
    }),
    async (c) => {
      const job = await startCoverageExport(c.var.tenant, c.req.valid("json"));
      auditDetail(c, job.description);
      return c.json(job, 201);
    },
  );
