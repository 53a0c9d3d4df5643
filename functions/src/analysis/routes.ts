import { createRoute } from "@hono/zod-openapi";
import {
  jobSchema,
  markPlaceSchema,
  markSchema,
  newMarkSchema,
  rankingSchema,
  resetMarksSchema,
  runMarksSchema,
} from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import { auditDetail } from "../audit/requests.ts";
import { only } from "../db/database.ts";
import { allow } from "../http/access.ts";
import { created, idParams, jsonBody, NO_CONTENT, ok, router } from "../http/routing.ts";
import { Failures } from "./failures.ts";
import { marksOfRun, removeMarks, setMarks, unmark } from "./marks.ts";
import { describeRanking } from "./model.ts";
import { startTrainingZip } from "./training-zip.ts";

const MARK_PATH = "/runs/{id}/cases/{order}/actions/{action}/mark";

export const markRoutes = router()
  .openapi(
    createRoute({
      method: "get",
      path: "/runs/{id}/marks",
      summary: "The messages that were marked as explaining a run's failures",
      ...allow("viewer"),
      request: { params: idParams },
      responses: ok(runMarksSchema),
    }),
    async (c) => c.json({ marks: await marksOfRun(c.var.tenant, c.req.valid("param").id) }, 200),
  )
  .openapi(
    createRoute({
      method: "put",
      path: MARK_PATH,
      summary: "Mark the message that explains a failed action, and retrain the workspace's ranking",
      ...allow("tester", { action: "Mark a message" }),
      request: { params: markPlaceSchema, body: jsonBody(newMarkSchema) },
      responses: ok(markSchema),
    }),
    async (c) => {
      const { tenant, caller } = c.var;
      const { id, ...place } = c.req.valid("param");
      const failures = await Failures.of(tenant, id);
      const mark = only(await setMarks(tenant, failures, [{ ...place, ...c.req.valid("json") }], caller.actor.name));
      auditDetail(c, `#${failures.run.number}, row ${mark.row}: message ${mark.messageId}`);
      return c.json(mark, 200);
    },
  )
  .openapi(
    createRoute({
      method: "delete",
      path: MARK_PATH,
      summary: "Remove a failed action's mark, if it has one",
      ...allow("tester", { action: "Unmark a message" }),
      request: { params: markPlaceSchema },
      responses: NO_CONTENT,
    }),
    async (c) => {
      const { id, ...place } = c.req.valid("param");
      await unmark(c.var.tenant, id, place);
      return c.body(null, 204);
    },
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/ranking",
      summary: "The workspace's ranking model, and how many marks it has",
      ...allow("viewer"),
      responses: ok(rankingSchema),
    }),
    async (c) => c.json(await describeRanking(c.var.tenant), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/marks/download",
      summary: "Start a job that zips the marks as training data",
      ...allow("viewer", { action: "Download the marks" }),
      responses: created(jobSchema),
    }),
    async (c) => c.json(await startTrainingZip(c.var.tenant), 201),
  )
  .openapi(
    createRoute({
      method: "delete",
      path: "/marks",
      summary: "Remove every mark, and go back to the default ranking",
      ...allow("admin", { action: "Reset the ranking", priority: "WARN" }),
      responses: ok(resetMarksSchema),
    }),
    async (c) => {
      const removed = await removeMarks(c.var.tenant);
      auditDetail(c, plural(removed, "mark"));
      return c.json({ removed }, 200);
    },
  );
