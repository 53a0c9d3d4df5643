import { createRoute } from "@hono/zod-openapi";
import { changePasswordSchema, forgotPasswordSchema, resetPasswordSchema } from "@tarpon/shared/contracts";
import { allowAnyone, allowUser } from "../http/access.ts";
import { jsonBody, NO_CONTENT, router } from "../http/routing.ts";
import { spend } from "../rate-limits/rate-limits.ts";
import { explainRefusal, ownerOfResetToken } from "./auth.ts";
import { afterNewPassword, networkOfRequest, tryingPassword } from "./passwords.ts";
import { callerOfSession, enterWorkspace, passCookies } from "./sessions.ts";

export const passwordRoutes = router()
  .openapi(
    createRoute({
      method: "post",
      path: "/auth/forgot-password",
      summary: "Mail a link that resets the password; the answer is the same if there is no such account",
      ...allowAnyone(),
      request: { body: jsonBody(forgotPasswordSchema) },
      responses: NO_CONTENT,
    }),
    async (c) => {
      const body = c.req.valid("json");
      await spend(c.var.platform, "resetsPerAddress", networkOfRequest(c));
      await spend(c.var.platform, "resetsPerAccount", body.email);
      await c.var.auth.api.requestPasswordReset({ body }).catch(explainRefusal);
      return c.body(null, 204);
    },
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/auth/reset-password",
      summary: "Set a password with a mailed link's token, and end all of the account's sessions",
      ...allowAnyone(),
      request: { body: jsonBody(resetPasswordSchema) },
      responses: NO_CONTENT,
    }),
    async (c) => {
      const body = c.req.valid("json");
      const owner = await ownerOfResetToken(c.var.auth, body.token);
      await c.var.auth.api.resetPassword({ body }).catch(explainRefusal);
      if (owner) await afterNewPassword(c, owner, "Reset the password");
      return c.body(null, 204);
    },
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/auth/change-password",
      summary: "Change the password, and end the account's other sessions",
      ...allowUser(),
      request: { body: jsonBody(changePasswordSchema) },
      responses: NO_CONTENT,
    }),
    async (c) => {
      const { platform, auth, session } = c.var;
      const action = "Change the password";
      const body = { ...c.req.valid("json"), revokeOtherSessions: true };
      const caller = await callerOfSession(platform, session);
      const { headers, response } = await tryingPassword(c, session.user.email, action, () =>
        auth.api.changePassword({ body, headers: c.req.raw.headers, returnHeaders: true }).catch(explainRefusal),
      );
      passCookies(c, headers);
      // This session was replaced too.
      if (caller && response.token) {
        await enterWorkspace(platform, { ...session, token: response.token }, caller.workspaceId);
      }
      await afterNewPassword(c, session.user, action);
      return c.body(null, 204);
    },
  );
