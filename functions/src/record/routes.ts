import { createRoute } from "@hono/zod-openapi";
import { recordedMatrixSchema, recordRequestSchema } from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import { auditDetail } from "../audit/requests.ts";
import { allow } from "../http/access.ts";
import { jsonBody, ok, router } from "../http/routing.ts";
import { recordMatrix } from "./record.ts";

export const recordRoutes = router().openapi(
  createRoute({
    method: "post",
    path: "/messages/record",
    summary: "Make a matrix of stored messages or of a FIX log. POST /matrices saves it",
    ...allow("tester", { action: "Record a test" }),
    request: { body: jsonBody(recordRequestSchema) },
    responses: ok(recordedMatrixSchema),
  }),
  async (c) => {
    const request = c.req.valid("json");
    const matrix = await recordMatrix(c.var.tenant, request);
    auditDetail(c, `${plural(matrix.cases, "case")} from ${request.from === "log" ? "a log" : "stored messages"}`);
    return c.json(matrix, 200);
  },
);
