import type { HonoRequest, MiddlewareHandler } from "hono";
import { keyHolder } from "../http/access.ts";
import { ApiError } from "../http/errors.ts";
import type { ApiEnv } from "../http/routing.ts";
import { Refusal } from "./refusals.ts";

// These routes change things on a GET, so nothing that a browser sends by itself may count: no cookie, and no Basic
// password, which it would keep and add to any page's <img>. A browser is never asked for one either.

/** Over plain HTTP a browser sends no Sec-Fetch-Site. PowerShell calls itself Mozilla, but names no engine. */
const isBrowser = (request: HonoRequest) =>
  request.header("sec-fetch-site") !== undefined ||
  request.header("origin") !== undefined ||
  /\b(AppleWebKit|Gecko|Trident)\//.test(request.header("user-agent") ?? "");

function keyOf(request: HonoRequest): string | undefined {
  const [, scheme, value = ""] = /^(bearer|basic) +(\S+)$/i.exec(request.header("authorization") ?? "") ?? [];
  if (scheme?.toLowerCase() !== "basic") return value || undefined;
  if (isBrowser(request)) throw new ApiError("forbidden", "A browser may send its API key only as a Bearer token.");
  const credentials = Buffer.from(value, "base64").toString();
  return credentials.slice(credentials.indexOf(":") + 1);
}

export const identifyByKey: MiddlewareHandler<ApiEnv> = async (c, next) => {
  if (!["same-origin", "none"].includes(c.req.header("sec-fetch-site") ?? "none")) {
    throw new ApiError("forbidden", "A page of another origin may not call this API.");
  }
  const challenge = isBrowser(c.req) ? 'Bearer realm="Tarpon"' : 'Basic realm="Tarpon"';
  const unknown = (message: string) =>
    new Refusal(message, { status: 401, headers: { "www-authenticate": challenge } });
  const key = keyOf(c.req);
  if (key === undefined) throw unknown("Send an API key as a Bearer token, or as the password of any user name.");
  const caller = await keyHolder(c, key).catch((error) => {
    throw error instanceof ApiError && error.code === "unauthenticated" ? unknown(error.message) : error;
  });
  c.set("caller", caller);
  await next();
};
