import { createRoute } from "@hono/zod-openapi";
import { messageRecordSchema, pageQuerySchema, pageSchema } from "@tarpon/shared/contracts";
import { allow } from "../http/access.ts";
import { idParams, ok, router } from "../http/routing.ts";
import { listRunMessages } from "./messages.ts";

export const messageRoutes = router().openapi(
  createRoute({
    method: "get",
    path: "/runs/{id}/messages",
    summary: "List a run's stored messages, in the order seen",
    ...allow("viewer"),
    request: { params: idParams, query: pageQuerySchema },
    responses: ok(pageSchema(messageRecordSchema)),
  }),
  async (c) => c.json(await listRunMessages(c.var.tenant, c.req.valid("param").id, c.req.valid("query")), 200),
);
