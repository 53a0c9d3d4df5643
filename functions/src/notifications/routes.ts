import { createRoute } from "@hono/zod-openapi";
import {
  deliveryQuerySchema,
  mailSettingsChangeSchema,
  mailSettingsSchema,
  mailTransportSchema,
  pageSchema,
  sentMailSchema,
  wholeMailSchema,
} from "@tarpon/shared/contracts";
import { auditDetail } from "../audit/requests.ts";
import { allow } from "../http/access.ts";
import { idParams, jsonBody, ok, router } from "../http/routing.ts";
import { resendMail, sendTestMail } from "./by-hand.ts";
import { findMail, listMails } from "./mails.ts";
import { changeMailSettings, readMailSettings } from "./settings.ts";

export const notificationRoutes = router()
  .openapi(
    createRoute({
      method: "get",
      path: "/notifications/settings",
      summary: "Who gets mail about Big Buttons, and how it reads",
      ...allow("viewer"),
      responses: ok(mailSettingsSchema),
    }),
    async (c) => c.json(await c.var.tenant.transaction(readMailSettings), 200),
  )
  .openapi(
    createRoute({
      method: "patch",
      path: "/notifications/settings",
      summary: "Change the mail settings that are given, and keep the others",
      ...allow("admin", { action: "Change the mail settings", priority: "WARN" }),
      request: { body: jsonBody(mailSettingsChangeSchema) },
      responses: ok(mailSettingsSchema),
    }),
    async (c) => {
      const change = c.req.valid("json");
      auditDetail(c, JSON.stringify(change));
      return c.json(await changeMailSettings(c.var.tenant, change), 200);
    },
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/notifications/transport",
      summary: "How the platform sends mail",
      ...allow("viewer"),
      responses: ok(mailTransportSchema),
    }),
    (c) => {
      const { transport: name, reachesRecipients } = c.var.platform.mailer;
      return c.json({ name, reachesRecipients }, 200);
    },
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/notifications/test",
      summary: "Send a test mail to every recipient",
      ...allow("admin", { action: "Send a test mail" }),
      responses: ok(wholeMailSchema),
    }),
    async (c) => {
      const mail = await sendTestMail(c.var.tenant);
      auditDetail(c, mail.deliveries.map(({ recipient }) => recipient).join(", "));
      return c.json(mail, 200);
    },
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/notifications/mails",
      summary: "List the outbox, newest first",
      ...allow("viewer"),
      request: { query: deliveryQuerySchema },
      responses: ok(pageSchema(sentMailSchema)),
    }),
    async (c) => c.json(await listMails(c.var.tenant, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/notifications/mails/{id}",
      summary: "A mail, and what became of each copy",
      ...allow("viewer"),
      request: { params: idParams },
      responses: ok(wholeMailSchema),
    }),
    async (c) => c.json(await findMail(c.var.tenant, c.req.valid("param").id), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/notifications/mails/{id}/resend",
      summary: "Send a mail again to those whom it has not reached, or else to all",
      ...allow("admin", { action: "Send a mail again" }),
      request: { params: idParams },
      responses: ok(wholeMailSchema),
    }),
    async (c) => {
      const mail = await resendMail(c.var.tenant, c.req.valid("param").id);
      auditDetail(c, mail.subject);
      return c.json(mail, 200);
    },
  );
