import { createRoute } from "@hono/zod-openapi";
import { settingsChangeSchema, workspaceSettingsSchema } from "@tarpon/shared/contracts";
import { auditDetail } from "../audit/requests.ts";
import { allow } from "../http/access.ts";
import { jsonBody, ok, router } from "../http/routing.ts";
import { changeSettings, describeChanges, readSettings } from "./settings.ts";

export const settingsRoutes = router()
  .openapi(
    createRoute({
      method: "get",
      path: "/settings",
      summary: "The workspace's settings",
      ...allow("viewer"),
      responses: ok(workspaceSettingsSchema),
    }),
    async (c) => c.json(await c.var.tenant.transaction(readSettings), 200),
  )
  .openapi(
    createRoute({
      method: "patch",
      path: "/settings",
      summary: "Change the settings that are given, and keep the others",
      ...allow("admin", { action: "Change the settings", priority: "WARN" }),
      request: { body: jsonBody(settingsChangeSchema) },
      responses: ok(workspaceSettingsSchema),
    }),
    async (c) => {
      const { before, after } = await changeSettings(c.var.tenant, c.req.valid("json"));
      auditDetail(c, describeChanges(before, after) || "Nothing changed");
      return c.json(after, 200);
    },
  );
