import { API_ERRORS, type ApiErrorCode } from "@tarpon/shared/contracts";
import { formatProblem, type Problem } from "@tarpon/shared/problems";
import type { Context } from "hono";
import { ApiError, asApiError } from "../http/errors.ts";
import type { ApiEnv } from "../http/routing.ts";
import { XML_DECLARATION, xmlOf } from "./xml.ts";

/** Scripts match some of Sailfish's messages, so those stay to the letter and the explanation goes in `rootCause`. */
export class Refusal extends ApiError {
  constructor(
    message: string,
    readonly details: { rootCause?: string; status?: number; headers?: Record<string, string> } = {},
  ) {
    super("invalid_request", message);
  }
}

/** Sailfish has no such faults. All others are a 400 there. */
const OWN_STATUS: ApiErrorCode[] = ["unauthenticated", "forbidden", "too_large", "rate_limited", "unavailable"];
const MAX_NAMED_ERRORS = 20;

export function describeErrors(problems: readonly Problem[]): string | undefined {
  const errors = problems.filter(({ severity }) => severity === "error");
  const more = errors.length > MAX_NAMED_ERRORS ? [`${errors.length - MAX_NAMED_ERRORS} more errors.`] : [];
  return [...errors.slice(0, MAX_NAMED_ERRORS).map(formatProblem), ...more].join("\n") || undefined;
}

function asRefusal(error: unknown, c: Context<ApiEnv>): Refusal {
  if (error instanceof Refusal) return error;
  const known = asApiError(error);
  if (!known) {
    c.var.platform.logError(`answering ${c.req.method} ${c.req.path}`, error);
    return new Refusal("Something went wrong on the server. Its log has the cause.", { status: 500 });
  }
  const { code, message, problems = [] } = known;
  const retryAfter = known.toResponse().headers.get("retry-after");
  return new Refusal(message, {
    rootCause: problems.length > 1 ? describeErrors(problems) : undefined,
    status: OWN_STATUS.includes(code) ? API_ERRORS[code] : 400,
    headers: retryAfter ? { "retry-after": retryAfter } : {},
  });
}

export function answerFailure(error: unknown, c: Context<ApiEnv>): Response {
  const { message, details } = asRefusal(error, c);
  const { rootCause, status = 400, headers } = details;
  return new Response(XML_DECLARATION + xmlOf("response", { message, rootCause }), {
    status,
    headers: { "content-type": "application/xml", ...headers },
  });
}
