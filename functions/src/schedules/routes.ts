import { createRoute } from "@hono/zod-openapi";
import {
  dueTimesSchema,
  newScheduleSchema,
  pageQuerySchema,
  pageSchema,
  type Schedule,
  scheduleChangeSchema,
  scheduleSchema,
  timingSchema,
} from "@tarpon/shared/contracts";
import { auditDetail } from "../audit/requests.ts";
import { allow } from "../http/access.ts";
import { created, idParams, jsonBody, NO_CONTENT, ok, router } from "../http/routing.ts";
import { changeSchedule, createSchedule, deleteSchedule, findSchedule, listSchedules } from "./schedules.ts";
import { dueTimesOf } from "./timing.ts";

function describe({ name, library, cron, timeZone, cleanup, enabled }: Schedule): string {
  const cleaning = cleanup.length > 0 ? `, cleaning up ${cleanup.join(", ")}` : "";
  return `${name}: ${library.name} at ${cron} ${timeZone}${cleaning}${enabled ? "" : ", off"}`;
}

export const scheduleRoutes = router()
  .openapi(
    createRoute({
      method: "get",
      path: "/schedules",
      summary: "List the schedules, by name",
      ...allow("viewer"),
      request: { query: pageQuerySchema },
      responses: ok(pageSchema(scheduleSchema)),
    }),
    async (c) => c.json(await listSchedules(c.var.tenant, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/schedule-times",
      summary: "When a cron expression would next be due",
      ...allow("viewer"),
      request: { query: timingSchema },
      responses: ok(dueTimesSchema),
    }),
    (c) => c.json(dueTimesOf(c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/schedules",
      summary: "Have a stored library run at set times",
      ...allow("tester", { action: "Add a schedule" }),
      request: { body: jsonBody(newScheduleSchema) },
      responses: created(scheduleSchema),
    }),
    async (c) => {
      const schedule = await createSchedule(c.var.tenant, c.var.caller, c.req.valid("json"));
      auditDetail(c, describe(schedule));
      return c.json(schedule, 201);
    },
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/schedules/{id}",
      summary: "A schedule, its next times, and what became of the last",
      ...allow("viewer"),
      request: { params: idParams },
      responses: ok(scheduleSchema),
    }),
    async (c) => c.json(await c.var.tenant.transaction((tx) => findSchedule(tx, c.req.valid("param").id)), 200),
  )
  .openapi(
    createRoute({
      method: "patch",
      path: "/schedules/{id}",
      summary: "Change a schedule, or switch it on or off",
      ...allow("tester", { action: "Change a schedule" }),
      request: { params: idParams, body: jsonBody(scheduleChangeSchema) },
      responses: ok(scheduleSchema),
    }),
    async (c) => {
      const schedule = await changeSchedule(c.var.tenant, c.var.caller, c.req.valid("param").id, c.req.valid("json"));
      auditDetail(c, describe(schedule));
      return c.json(schedule, 200);
    },
  )
  .openapi(
    createRoute({
      method: "delete",
      path: "/schedules/{id}",
      summary: "Delete a schedule. What it has started goes on",
      ...allow("tester", { action: "Delete a schedule", priority: "WARN" }),
      request: { params: idParams },
      responses: NO_CONTENT,
    }),
    async (c) => {
      auditDetail(c, await deleteSchedule(c.var.tenant, c.req.valid("param").id));
      return c.body(null, 204);
    },
  );
