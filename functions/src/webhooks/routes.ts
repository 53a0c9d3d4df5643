import { createRoute } from "@hono/zod-openapi";
import {
  deliveryQuerySchema,
  idSchema,
  newWebhookSchema,
  pageQuerySchema,
  pageSchema,
  rotationSchema,
  type Webhook,
  webhookChangeSchema,
  webhookDeliverySchema,
  webhookSchema,
  webhookWithSecretSchema,
  wholeWebhookDeliverySchema,
} from "@tarpon/shared/contracts";
import { auditDetail } from "../audit/requests.ts";
import { allow } from "../http/access.ts";
import { created, idParams, jsonBody, NO_CONTENT, ok, router } from "../http/routing.ts";
import { findDelivery, listDeliveries, redeliver, sendTestEvent } from "./log.ts";
import { changeWebhook, createWebhook, deleteWebhook, findWebhook, listWebhooks, rotateSecret } from "./webhooks.ts";

const deliveryParams = idParams.extend({ deliveryId: idSchema });

/** The rest of a URL may be a secret of the receiver's, which is also why only admins see webhooks. */
const describe = ({ name, url, enabled }: Webhook) => `${name}, to ${new URL(url).origin}${enabled ? "" : ", off"}`;

export const webhookRoutes = router()
  .openapi(
    createRoute({
      method: "get",
      path: "/webhooks",
      summary: "List the webhooks, by name",
      ...allow("admin"),
      request: { query: pageQuerySchema },
      responses: ok(pageSchema(webhookSchema)),
    }),
    async (c) => c.json(await listWebhooks(c.var.tenant, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/webhooks",
      summary: "Add a webhook. Only this answer holds its secret",
      ...allow("admin", { action: "Add a webhook", priority: "WARN" }),
      request: { body: jsonBody(newWebhookSchema) },
      responses: created(webhookWithSecretSchema),
    }),
    async (c) => {
      const webhook = await createWebhook(c.var.tenant, c.req.valid("json"));
      auditDetail(c, describe(webhook));
      return c.json(webhook, 201);
    },
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/webhooks/{id}",
      summary: "A webhook",
      ...allow("admin"),
      request: { params: idParams },
      responses: ok(webhookSchema),
    }),
    async (c) => c.json(await findWebhook(c.var.tenant, c.req.valid("param").id), 200),
  )
  .openapi(
    createRoute({
      method: "patch",
      path: "/webhooks/{id}",
      summary: "Change a webhook, or switch it on or off",
      ...allow("admin", { action: "Change a webhook", priority: "WARN" }),
      request: { params: idParams, body: jsonBody(webhookChangeSchema) },
      responses: ok(webhookSchema),
    }),
    async (c) => {
      const webhook = await changeWebhook(c.var.tenant, c.req.valid("param").id, c.req.valid("json"));
      auditDetail(c, describe(webhook));
      return c.json(webhook, 200);
    },
  )
  .openapi(
    createRoute({
      method: "delete",
      path: "/webhooks/{id}",
      summary: "Delete a webhook, with its log",
      ...allow("admin", { action: "Delete a webhook", priority: "WARN" }),
      request: { params: idParams },
      responses: NO_CONTENT,
    }),
    async (c) => {
      auditDetail(c, await deleteWebhook(c.var.tenant, c.req.valid("param").id));
      return c.body(null, 204);
    },
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/webhooks/{id}/secret",
      summary: "Replace a webhook's secret. Only this answer holds the new one",
      ...allow("admin", { action: "Replace a webhook's secret", priority: "WARN" }),
      request: { params: idParams, body: jsonBody(rotationSchema) },
      responses: ok(webhookWithSecretSchema),
    }),
    async (c) => c.json(await rotateSecret(c.var.tenant, c.req.valid("param").id, c.req.valid("json").keepOld), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/webhooks/{id}/test",
      summary: "Send a test event, once, and answer with what became of it",
      ...allow("admin", { action: "Send a test event" }),
      request: { params: idParams },
      responses: ok(wholeWebhookDeliverySchema),
    }),
    async (c) => c.json(await sendTestEvent(c.var.tenant, c.req.valid("param").id), 200),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/webhooks/{id}/deliveries",
      summary: "List a webhook's deliveries, newest first",
      ...allow("admin"),
      request: { params: idParams, query: deliveryQuerySchema },
      responses: ok(pageSchema(webhookDeliverySchema)),
    }),
    async (c) => c.json(await listDeliveries(c.var.tenant, c.req.valid("param").id, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/webhooks/{id}/deliveries/{deliveryId}",
      summary: "A delivery, with its body",
      ...allow("admin"),
      request: { params: deliveryParams },
      responses: ok(wholeWebhookDeliverySchema),
    }),
    async (c) => {
      const { id, deliveryId } = c.req.valid("param");
      return c.json(await findDelivery(c.var.tenant, id, deliveryId), 200);
    },
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/webhooks/{id}/deliveries/{deliveryId}/redeliver",
      summary: "Send an event again with the same id, and answer with what became of it",
      ...allow("admin", { action: "Redeliver an event" }),
      request: { params: deliveryParams },
      responses: ok(wholeWebhookDeliverySchema),
    }),
    async (c) => {
      const { id, deliveryId } = c.req.valid("param");
      const delivery = await redeliver(c.var.tenant, id, deliveryId);
      auditDetail(c, delivery.summary);
      return c.json(delivery, 200);
    },
  );
