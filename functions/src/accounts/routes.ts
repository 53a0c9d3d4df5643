import { createRoute } from "@hono/zod-openapi";
import { meSchema, signInSchema, signUpSchema } from "@tarpon/shared/contracts";
import { isAPIError } from "better-auth/api";
import { z } from "zod";
import { allow, allowAnyone } from "../http/access.ts";
import { ApiError } from "../http/errors.ts";
import { type Caller, created, jsonBody, NO_CONTENT, ok, router } from "../http/routing.ts";
import type { Platform } from "../platform/platform.ts";
import { callerOfSession, callerOfUser, passCookies } from "./sessions.ts";
import { createWorkspace, describeCaller } from "./workspaces.ts";

function explainRefusal(error: unknown): never {
  if (!isAPIError(error) || error.statusCode >= 500) throw error;
  if (error.body?.code?.startsWith("USER_ALREADY_EXISTS")) {
    throw new ApiError("conflict", "There is already an account with this email address.");
  }
  if (error.statusCode === 401) throw new ApiError("unauthenticated", "The email address or the password is wrong.");
  throw new ApiError("invalid_request", error.message);
}

/** Signing in also mends a sign-up that died between the account and its workspace. */
async function welcome(platform: Platform, user: NonNullable<Caller["user"]>, workspace = `${user.name}'s workspace`) {
  const caller = await callerOfUser(platform, user);
  if (caller) return describeCaller(platform, caller);
  const { workspaceId } = await createWorkspace(platform, workspace, user.id);
  const { id, name, email } = user;
  return describeCaller(platform, { workspaceId, role: "admin", user: { id, name, email } });
}

export const accountRoutes = router()
  .openapi(
    createRoute({
      method: "post",
      path: "/auth/sign-up",
      summary: "Make an account and its workspace, and sign in",
      ...allowAnyone(),
      request: { body: jsonBody(signUpSchema) },
      responses: created(meSchema),
    }),
    async (c) => {
      const { workspace, ...body } = c.req.valid("json");
      const { headers, response } = await c.var.auth.api
        .signUpEmail({ body, headers: c.req.raw.headers, returnHeaders: true })
        .catch(explainRefusal);
      passCookies(c, headers);
      return c.json(await welcome(c.var.platform, response.user, workspace), 201);
    },
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/auth/sign-in",
      summary: "Sign in",
      ...allowAnyone(),
      request: { body: jsonBody(signInSchema) },
      responses: ok(meSchema),
    }),
    async (c) => {
      const { headers, response } = await c.var.auth.api
        .signInEmail({ body: c.req.valid("json"), headers: c.req.raw.headers, returnHeaders: true })
        .catch(explainRefusal);
      passCookies(c, headers);
      return c.json(await welcome(c.var.platform, response.user), 200);
    },
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/auth/sign-out",
      summary: "Sign out",
      ...allowAnyone(),
      responses: NO_CONTENT,
    }),
    async (c) => {
      const { headers } = await c.var.auth.api
        .signOut({ headers: c.req.raw.headers, returnHeaders: true })
        .catch(explainRefusal);
      passCookies(c, headers);
      return c.body(null, 204);
    },
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/auth/session",
      summary: "Who is signed in; null, and no error, if nobody is",
      ...allowAnyone(),
      responses: ok(z.object({ me: meSchema.nullable() })),
    }),
    async (c) => {
      const caller = await callerOfSession(c);
      return c.json({ me: caller ? await describeCaller(c.var.platform, caller) : null }, 200);
    },
  )
  .openapi(
    createRoute({ method: "get", path: "/me", summary: "Who is calling", ...allow("viewer"), responses: ok(meSchema) }),
    async (c) => c.json(await describeCaller(c.var.platform, c.var.caller), 200),
  );
