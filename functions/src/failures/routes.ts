import { createRoute } from "@hono/zod-openapi";
import { failuresSchema } from "@tarpon/shared/contracts";
import { allow } from "../http/access.ts";
import { idParams, ok, router } from "../http/routing.ts";
import { failuresOfBigButton, failuresOfRun } from "./failures.ts";

export const failureRoutes = router()
  .openapi(
    createRoute({
      method: "get",
      path: "/runs/{id}/failures",
      summary: "A run's failures so far, grouped into problems",
      ...allow("viewer"),
      request: { params: idParams },
      responses: ok(failuresSchema),
    }),
    async (c) => c.json(await failuresOfRun(c.var.tenant, c.req.valid("param").id), 200),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/big-buttons/{id}/failures",
      summary: "The failures so far of all of a Big Button's scripts, grouped into problems",
      ...allow("viewer"),
      request: { params: idParams },
      responses: ok(failuresSchema),
    }),
    async (c) => c.json(await failuresOfBigButton(c.var.tenant, c.req.valid("param").id), 200),
  );
