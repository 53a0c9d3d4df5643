import { createRoute } from "@hono/zod-openapi";
import { partNameSchema } from "@tarpon/shared/contracts";
import { z } from "zod";
import { allow } from "../http/access.ts";
import { idParams, REDIRECT, router } from "../http/routing.ts";
import { partUrl, reportUrl } from "./reports.ts";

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
