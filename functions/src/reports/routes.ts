import { createRoute } from "@hono/zod-openapi";
import { jobSchema, partNameSchema, reportContentsSchema } from "@tarpon/shared/contracts";
import { z } from "zod";
import { auditDetail } from "../audit/requests.ts";
import { startDownload } from "../files/downloads.ts";
import { runFolderName } from "../files/report-folders.ts";
import { allow } from "../http/access.ts";
import { created, idParams, ok, REDIRECT, router } from "../http/routing.ts";
import { findReportedRun, partUrl, reportContents, reportUrl } from "./reports.ts";

export const reportRoutes = router()
  .openapi(
    createRoute({
      method: "get",
      path: "/runs/{id}/reports/{format}",
      summary: "A finished run's report",
      ...allow("viewer"),
      request: {
        params: idParams.extend({ format: z.enum(["html", "json", "junit"]) }),
        query: z.object({ download: z.enum(["true", "false"]).optional() }),
      },
      responses: REDIRECT,
    }),
    async (c) => {
      const { id, format } = c.req.valid("param");
      return c.redirect(await reportUrl(c.var.tenant, id, format, c.req.valid("query").download === "true"));
    },
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/runs/{id}/download",
      summary: "Start a job that zips a finished run's reports with the matrix that ran",
      ...allow("viewer", { action: "Download a run" }),
      request: { params: idParams },
      responses: created(jobSchema),
    }),
    async (c) => {
      const { number, matrix } = await findReportedRun(c.var.tenant, c.req.valid("param").id);
      const job = await startDownload(c.var.tenant, `/reports/${runFolderName(number, matrix.name)}`);
      auditDetail(c, job.description);
      return c.json(job, 201);
    },
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/runs/{id}/parts",
      summary: "Which parts of a run's report are stored",
      ...allow("viewer"),
      request: { params: idParams },
      responses: ok(reportContentsSchema),
    }),
    async (c) => c.json(await reportContents(c.var.tenant, c.req.valid("param").id), 200),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/runs/{id}/parts/{name}",
      summary: "One stored part of a run's report, from the moment that it is written",
      ...allow("viewer"),
      request: { params: idParams.extend({ name: partNameSchema }) },
      responses: REDIRECT,
    }),
    async (c) => {
      const { id, name } = c.req.valid("param");
      return c.redirect(await partUrl(c.var.tenant, id, name));
    },
  );
