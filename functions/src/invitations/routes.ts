import { createRoute } from "@hono/zod-openapi";
import {
  invitationOfferSchema,
  invitationSchema,
  invitationTokenSchema,
  meSchema,
  newInvitationSchema,
  pageQuerySchema,
  pageSchema,
  sentInvitationSchema,
} from "@tarpon/shared/contracts";
import { doneBy } from "../accounts/account-events.ts";
import { enterWorkspace } from "../accounts/sessions.ts";
import { auditDetail } from "../audit/requests.ts";
import { allow, allowAnyone, allowUser } from "../http/access.ts";
import { ApiError } from "../http/errors.ts";
import { created, idParams, jsonBody, NO_CONTENT, ok, router } from "../http/routing.ts";
import { hasMember } from "../members/members.ts";
import { acceptInvitation, describeOffer } from "./acceptance.ts";
import { invite, listInvitations, withdrawInvitation } from "./invitations.ts";

export const invitationRoutes = router()
  .openapi(
    createRoute({
      method: "get",
      path: "/invitations",
      summary: "List the open invitations, by email address",
      ...allow("admin"),
      request: { query: pageQuerySchema },
      responses: ok(pageSchema(invitationSchema)),
    }),
    async (c) => c.json(await listInvitations(c.var.tenant, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/invitations",
      summary: "Invite someone by mail, in place of any earlier invitation to that address",
      ...allow("admin", { action: "Invite a member", priority: "WARN" }),
      request: { body: jsonBody(newInvitationSchema) },
      responses: created(sentInvitationSchema),
    }),
    async (c) => {
      const { email, role } = c.req.valid("json");
      if (await hasMember(c.var.tenant, email)) throw new ApiError("conflict", `${email} is already a member.`);
      auditDetail(c, `${email}, as ${role}`);
      return c.json(await invite(c.var.tenant, { email, role }, c.var.caller.actor), 201);
    },
  )
  .openapi(
    createRoute({
      method: "delete",
      path: "/invitations/{id}",
      summary: "Withdraw an invitation",
      ...allow("admin", { action: "Withdraw an invitation" }),
      request: { params: idParams },
      responses: NO_CONTENT,
    }),
    async (c) => {
      auditDetail(c, (await withdrawInvitation(c.var.tenant, c.req.valid("param").id)).email);
      return c.body(null, 204);
    },
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/auth/read-invitation",
      summary: "What an invitation's token offers",
      ...allowAnyone(),
      request: { body: jsonBody(invitationTokenSchema) },
      responses: ok(invitationOfferSchema),
    }),
    async (c) => c.json(await describeOffer(c.var.platform, c.req.valid("json").token), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/auth/accept-invitation",
      summary: "Join the workspace that invited the user, and switch to it",
      ...allowUser(),
      request: { body: jsonBody(invitationTokenSchema) },
      responses: ok(meSchema),
    }),
    async (c) => {
      const [{ platform, session }, { token }] = [c.var, c.req.valid("json")];
      const workspaceId = await acceptInvitation(platform, token, session.user, doneBy(c, session.user));
      return c.json(await enterWorkspace(platform, session, workspaceId), 200);
    },
  );
