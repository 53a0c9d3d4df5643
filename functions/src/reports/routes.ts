import { createRoute } from "@hono/zod-openapi";
import { idSchema, jobSchema, partNameSchema, reportContentsSchema } from "@tarpon/shared/contracts";
import { z } from "zod";
import { auditDetail } from "../audit/requests.ts";
import { startDownload } from "../files/downloads.ts";
import { runFolderName } from "../files/report-folders.ts";
import { allow } from "../http/access.ts";
import { created, idParams, ok, REDIRECT, router } from "../http/routing.ts";
import { locateReport } from "./rendering.ts";
import { findReportedRun, partUrl, reportContents } from "./reports.ts";

export const reportRoutes = router()
  .openapi(
    createRoute({
      method: "get",
      path: "/runs/{id}/reports/{format}",
      summary: "A finished run's report, or its traffic capture",
      ...allow("viewer"),
      request: {
        params: idParams.extend({ format: z.enum(["html", "json", "junit", "pcap"]) }),
        query: z.object({
          download: z.enum(["true", "false"]).optional(),
          job: idSchema.optional().describe("Set by the redirect of a report that is still being rendered"),
        }),
      },
      responses: REDIRECT,
    }),
    async (c) => {
      const { id, format } = c.req.valid("param");
      const { download = "false", job } = c.req.valid("query");
      const place = await locateReport(c.var.tenant, { runId: id, format }, { download: download === "true", job });
      // Every client of this route follows redirects, so each waits for the job by following this one.
      return c.redirect("url" in place ? place.url : `${c.req.path}?download=${download}&job=${place.job}`);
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
