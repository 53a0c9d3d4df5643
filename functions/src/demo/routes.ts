import { createRoute } from "@hono/zod-openapi";
import { documentSchema, environmentSchema } from "@tarpon/shared/contracts";
import { z } from "zod";
import { allow } from "../http/access.ts";
import { ok, router } from "../http/routing.ts";
import { loadDemo } from "./demo.ts";

export const demoRoutes = router().openapi(
  createRoute({
    method: "post",
    path: "/demo",
    summary: "Add the demo's environment and matrices to the workspace",
    ...allow("tester", { action: "Add the demo" }),
    responses: ok(z.object({ environment: environmentSchema, matrices: z.array(documentSchema) })),
  }),
  async (c) => c.json(await loadDemo(c.var.tenant), 200),
);
