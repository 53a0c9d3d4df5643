import { createRoute } from "@hono/zod-openapi";
import { apiKeySchema, newApiKeySchema, pageQuerySchema, pageSchema } from "@tarpon/shared/contracts";
import { z } from "zod";
import { auditDetail } from "../audit/requests.ts";
import { allow } from "../http/access.ts";
import { created, idParams, jsonBody, NO_CONTENT, ok, router } from "../http/routing.ts";
import { createApiKey, listApiKeys, revokeApiKey } from "./api-keys.ts";

export const apiKeyRoutes = router()
  .openapi(
    createRoute({
      method: "get",
      path: "/api-keys",
      summary: "List the API keys",
      ...allow("admin"),
      request: { query: pageQuerySchema },
      responses: ok(pageSchema(apiKeySchema)),
    }),
    async (c) => c.json(await listApiKeys(c.var.tenant, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/api-keys",
      summary: "Make an API key; only this answer holds the key",
      ...allow("admin", { action: "Make an API key", priority: "WARN" }),
      request: { body: jsonBody(newApiKeySchema) },
      responses: created(apiKeySchema.extend({ key: z.string() })),
    }),
    async (c) => {
      const key = await createApiKey(c.var.tenant, c.req.valid("json"), c.var.caller.actor.name);
      auditDetail(c, `${key.name}, as ${key.role}`);
      return c.json(key, 201);
    },
  )
  .openapi(
    createRoute({
      method: "delete",
      path: "/api-keys/{id}",
      summary: "Revoke an API key",
      ...allow("admin", { action: "Revoke an API key", priority: "WARN" }),
      request: { params: idParams },
      responses: NO_CONTENT,
    }),
    async (c) => {
      auditDetail(c, (await revokeApiKey(c.var.tenant, c.req.valid("param").id)).name);
      return c.body(null, 204);
    },
  );
