import { createRoute } from "@hono/zod-openapi";
import { flightEndSchema, flightSamplesSchema, profileUploadSchema } from "@tarpon/shared/contracts";
import { z } from "zod";
import { allowRunner } from "../http/access.ts";
import { idParams, jsonBody, NO_CONTENT, ok, router } from "../http/routing.ts";
import { addSamples, finishRecording, reserveProfile } from "./runner-work.ts";

export const runnerFlightRoutes = router()
  .openapi(
    createRoute({
      method: "post",
      path: "/flight-recordings/{id}/samples",
      summary: "Add to a flight recording's samples",
      ...allowRunner(),
      request: { params: idParams, body: jsonBody(flightSamplesSchema) },
      responses: NO_CONTENT,
    }),
    async (c) => {
      await addSamples(c.var.tenant, { runnerId: c.var.runnerId, ...c.req.valid("param") }, c.req.valid("json"));
      return c.body(null, 204);
    },
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/flight-recordings/{id}/profile",
      summary: "Get the URL to PUT a flight recording's CPU profile to",
      ...allowRunner(),
      request: { params: idParams, body: jsonBody(profileUploadSchema) },
      responses: ok(z.object({ url: z.string() })),
    }),
    async (c) => {
      const address = { runnerId: c.var.runnerId, ...c.req.valid("param") };
      return c.json(await reserveProfile(c.var.tenant, address, c.req.valid("json")), 200);
    },
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/flight-recordings/{id}/finish",
      summary: "Record how a flight recording ended",
      ...allowRunner(),
      request: { params: idParams, body: jsonBody(flightEndSchema) },
      responses: NO_CONTENT,
    }),
    async (c) => {
      await finishRecording(c.var.tenant, { runnerId: c.var.runnerId, ...c.req.valid("param") }, c.req.valid("json"));
      return c.body(null, 204);
    },
  );
