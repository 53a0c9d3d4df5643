import { createRoute } from "@hono/zod-openapi";
import { statusSchema } from "@tarpon/shared/contracts";
import { allow, allowAnyone } from "../http/access.ts";
import { ApiError } from "../http/errors.ts";
import { NO_CONTENT, ok, router } from "../http/routing.ts";
import { spend } from "../rate-limits/rate-limits.ts";
import { probeDatabase, readStatus } from "./status.ts";

export const statusRoutes = router()
  .openapi(
    createRoute({
      method: "get",
      path: "/status",
      summary: "Versions, the schema's version, and the health of each store",
      ...allow("viewer"),
      responses: ok(statusSchema),
    }),
    async (c) => {
      await spend(c.var.platform, "statusPerCaller", `${c.var.caller.actor.id}`);
      return c.json(await readStatus(c.var.tenant), 200);
    },
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/health",
      summary: "For a monitor: 204 if the API reaches its database, and 503 if not",
      ...allowAnyone(),
      responses: NO_CONTENT,
    }),
    async (c) => {
      const { health } = await probeDatabase(c.var.platform);
      if (!health.healthy) throw new ApiError("unavailable", `The database is away. ${health.problem}`);
      return c.body(null, 204);
    },
  );
