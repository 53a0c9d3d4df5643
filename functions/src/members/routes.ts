import { createRoute } from "@hono/zod-openapi";
import { memberSchema, pageQuerySchema, pageSchema, ROLES } from "@tarpon/shared/contracts";
import { z } from "zod";
import { auditDetail } from "../audit/requests.ts";
import { allow } from "../http/access.ts";
import { idParams, jsonBody, NO_CONTENT, ok, router } from "../http/routing.ts";
import { changeRole, findMember, listMembers, removeMember } from "./members.ts";

export const memberRoutes = router()
  .openapi(
    createRoute({
      method: "get",
      path: "/members",
      summary: "List the members, by email address",
      ...allow("viewer"),
      request: { query: pageQuerySchema },
      responses: ok(pageSchema(memberSchema)),
    }),
    async (c) => c.json(await listMembers(c.var.tenant, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "patch",
      path: "/members/{id}",
      summary: "Change a member's role; the last admin stays one",
      ...allow("admin", { action: "Change a member's role", priority: "WARN" }),
      request: { params: idParams, body: jsonBody(z.object({ role: z.enum(ROLES) })) },
      responses: ok(memberSchema),
    }),
    async (c) => {
      const { role } = c.req.valid("json");
      const member = await findMember(c.var.tenant, c.req.valid("param").id);
      await c.var.tenant.transaction((tx) => changeRole(tx, member.id, role));
      auditDetail(c, `${member.email}: ${member.role} to ${role}`);
      return c.json({ ...member, role }, 200);
    },
  )
  .openapi(
    createRoute({
      method: "delete",
      path: "/members/{id}",
      summary: "Remove a member; the last admin cannot go",
      ...allow("admin", { action: "Remove a member", priority: "WARN" }),
      request: { params: idParams },
      responses: NO_CONTENT,
    }),
    async (c) => {
      const member = await findMember(c.var.tenant, c.req.valid("param").id);
      await c.var.tenant.transaction((tx) => removeMember(tx, member.id));
      auditDetail(c, member.email);
      return c.body(null, 204);
    },
  );
