import { createRoute } from "@hono/zod-openapi";
import { JOB_KINDS, jobSchema, pageQuerySchema, pageSchema } from "@tarpon/shared/contracts";
import { z } from "zod";
import { allow } from "../http/access.ts";
import { idParams, ok, REDIRECT, router } from "../http/routing.ts";
import { findJob, jobFileUrl, listJobs } from "./jobs.ts";

export const jobRoutes = router()
  .openapi(
    createRoute({
      method: "get",
      path: "/jobs",
      summary: "List the exports, zips and cleanups of the last week, newest first",
      ...allow("viewer"),
      request: { query: pageQuerySchema.extend({ kind: z.enum(JOB_KINDS).optional() }) },
      responses: ok(pageSchema(jobSchema)),
    }),
    async (c) => c.json(await listJobs(c.var.tenant, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/jobs/{id}",
      summary: "A job, and how far it has come",
      ...allow("viewer"),
      request: { params: idParams },
      responses: ok(jobSchema),
    }),
    async (c) => c.json(await findJob(c.var.tenant, c.req.valid("param").id), 200),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/jobs/{id}/file",
      summary: "The file that a job made",
      ...allow("viewer"),
      request: { params: idParams },
      responses: REDIRECT,
    }),
    async (c) => c.redirect(await jobFileUrl(c.var.tenant, c.req.valid("param").id)),
  );
