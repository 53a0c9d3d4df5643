import { createRoute } from "@hono/zod-openapi";
import {
  type FlightRecording,
  flightDetailsSchema,
  flightRecordingSchema,
  newFlightRecordingSchema,
  pageQuerySchema,
  pageSchema,
} from "@tarpon/shared/contracts";
import { auditDetail } from "../audit/requests.ts";
import { allow } from "../http/access.ts";
import { created, idParams, jsonBody, NO_CONTENT, ok, REDIRECT, router } from "../http/routing.ts";
import {
  deleteRecording,
  findRecording,
  listRecordings,
  orderRecording,
  profileUrl,
  stopRecording,
} from "./recordings.ts";

const nameOf = ({ number, runner }: FlightRecording) => `Recording ${number} of ${runner.name}`;

export const flightRoutes = router()
  .openapi(
    createRoute({
      method: "get",
      path: "/flight-recordings",
      summary: "List the flight recordings, newest first",
      ...allow("admin"),
      request: { query: pageQuerySchema },
      responses: ok(pageSchema(flightRecordingSchema)),
    }),
    async (c) => c.json(await listRecordings(c.var.tenant, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/flight-recordings",
      summary: "Record a runner for a time, or for one run",
      ...allow("admin", { action: "Start a flight recording" }),
      request: { body: jsonBody(newFlightRecordingSchema) },
      responses: created(flightRecordingSchema),
    }),
    async (c) => {
      const recording = await orderRecording(c.var.tenant, c.req.valid("json"));
      auditDetail(c, nameOf(recording));
      return c.json(recording, 201);
    },
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/flight-recordings/{id}",
      summary: "Describe a flight recording, with its samples so far and the functions that took most time",
      ...allow("admin"),
      request: { params: idParams },
      responses: ok(flightDetailsSchema),
    }),
    async (c) => c.json(await findRecording(c.var.tenant, c.req.valid("param").id), 200),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/flight-recordings/{id}/profile",
      summary: "Download a flight recording's CPU profile, for Chrome's developer tools",
      ...allow("admin"),
      request: { params: idParams },
      responses: REDIRECT,
    }),
    async (c) => c.redirect(await profileUrl(c.var.tenant, c.req.valid("param").id), 302),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/flight-recordings/{id}/stop",
      summary: "End a flight recording early, keeping what it has",
      ...allow("admin", { action: "Stop a flight recording" }),
      request: { params: idParams },
      responses: ok(flightRecordingSchema),
    }),
    async (c) => {
      const recording = await stopRecording(c.var.tenant, c.req.valid("param").id);
      auditDetail(c, nameOf(recording));
      return c.json(recording, 200);
    },
  )
  .openapi(
    createRoute({
      method: "delete",
      path: "/flight-recordings/{id}",
      summary: "Delete a flight recording that has ended",
      ...allow("admin", { action: "Delete a flight recording" }),
      request: { params: idParams },
      responses: NO_CONTENT,
    }),
    async (c) => {
      auditDetail(c, nameOf(await deleteRecording(c.var.tenant, c.req.valid("param").id)));
      return c.body(null, 204);
    },
  );
