import { createRoute } from "@hono/zod-openapi";
import { apiKeySchema, newApiKeySchema, pageQuerySchema, pageSchema } from "@tarpon/shared/contracts";
import { z } from "zod";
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
      ...allow("admin"),
      request: { body: jsonBody(newApiKeySchema) },
      responses: created(apiKeySchema.extend({ key: z.string() })),
    }),
    async (c) => c.json(await createApiKey(c.var.tenant, c.req.valid("json")), 201),
  )
  .openapi(
    createRoute({
      method: "delete",
      path: "/api-keys/{id}",
      summary: "Revoke an API key",
      ...allow("admin"),
      request: { params: idParams },
      responses: NO_CONTENT,
    }),
    async (c) => {
      await revokeApiKey(c.var.tenant, c.req.valid("param").id);
      return c.body(null, 204);
    },
  );
