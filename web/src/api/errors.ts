import { apiErrorSchema } from "@tarpon/shared/contracts";
import type { Problem } from "@tarpon/shared/problems";

export class ApiError extends Error {
  constructor(
    message: string,
    /** The HTTP status, or 0 when no answer came. */
    readonly status: number,
    readonly problems: Problem[] = [],
  ) {
    super(message);
  }
}

export const statusOf = (error: unknown) => (error instanceof ApiError ? error.status : undefined);

export const problemsOf = (error: unknown) => (error instanceof ApiError ? error.problems : []);

/** The body may be a proxy's page rather than the API's JSON. */
export async function errorFrom(response: Response): Promise<ApiError> {
  // The API's own words are for programs, and speak of keys.
  if (response.status === 401 && !response.url.includes("/auth/")) return new ApiError("Your session has ended.", 401);
  const body = apiErrorSchema.safeParse(await response.json().catch(() => undefined));
  if (!body.success) return new ApiError(`The server answered with status ${response.status}.`, response.status);
  return new ApiError(body.data.error.message, response.status, body.data.error.problems);
}
