import { ROLES, type Role } from "@tarpon/shared/contracts";
import type { Context, MiddlewareHandler } from "hono";
import { callerOfSession } from "../accounts/sessions.ts";
import { callerOfApiKey } from "../api-keys/api-keys.ts";
import { type Audit, auditRefusal, auditRequest } from "../audit/requests.ts";
import { tenantOf } from "../platform/platform.ts";
import { runnerOfToken } from "../runner/runners.ts";
import { ApiError } from "./errors.ts";
import type { ApiEnv, Caller } from "./routing.ts";

// Each route spreads one of these into its declaration: the guard, and the `x-access` that documents it.

const bearerOf = (c: Context) => c.req.header("authorization")?.replace(/^bearer\s+/i, "");

/** A browser sends our cookie for any page on the same site, such as one on another port of localhost. */
function refuseOtherOrigins(c: Context<ApiEnv>): void {
  if (c.req.method === "GET" || c.req.method === "HEAD") return;
  const [site, origin] = [c.req.header("sec-fetch-site"), c.req.header("origin")];
  const ours = [undefined, c.var.platform.origin, new URL(c.req.url).origin];
  if (site ? site !== "same-origin" : !ours.includes(origin)) {
    throw new ApiError("forbidden", "A page of another origin may not use this session.");
  }
}

async function identify(c: Context<ApiEnv>): Promise<Caller> {
  const key = bearerOf(c);
  if (key !== undefined) {
    const caller = await callerOfApiKey(c.var.platform, key);
    if (!caller) throw new ApiError("unauthenticated", "The API key is unknown, expired or revoked.");
    return caller;
  }
  const caller = await callerOfSession(c);
  if (!caller) throw new ApiError("unauthenticated", "Sign in, or send an API key as a Bearer token.");
  refuseOtherOrigins(c);
  return caller;
}

const guard = (access: string, schemes: string[], middleware: MiddlewareHandler<ApiEnv>) => ({
  "x-access": access,
  security: schemes.map((scheme) => ({ [scheme]: [] })),
  middleware,
});

/**
 * For members and API keys with at least this role. Every request but a GET goes into the audit log.
 * `audit` names it there, as in `allow("tester", { action: "Delete a matrix", priority: "WARN" })`.
 */
export const allow = (least: Role, audit?: Audit) => ({
  ...(audit && { "x-audit": audit }),
  ...guard(least, ["apiKey", "session"], async (c, next) => {
    const caller = await identify(c);
    c.set("caller", caller);
    c.set("tenant", tenantOf(c.var.platform, caller.workspaceId));
    if (ROLES.indexOf(caller.role) < ROLES.indexOf(least)) {
      await auditRefusal(c, audit);
      throw new ApiError("forbidden", `This needs the ${least} role, and yours is ${caller.role}.`);
    }
    await auditRequest(c, audit, next);
  }),
});

export const allowRunner = () =>
  guard("runner", ["runnerToken"], async (c, next) => {
    const runner = await runnerOfToken(c.var.platform, bearerOf(c) ?? "");
    if (!runner) throw new ApiError("unauthenticated", "The runner token is unknown or was replaced.");
    c.set("runnerId", runner.runnerId);
    c.set("tenant", tenantOf(c.var.platform, runner.workspaceId));
    await next();
  });

export const allowAnyone = () =>
  guard("anyone", [], async (c, next) => {
    refuseOtherOrigins(c);
    await next();
  });
