import { z } from "zod";

export const API_PATH = "/api/v1";
/** Where Sailfish's REST API is served. */
export const SFAPI_PATH = "/sfgui/sfapi";

export const MAX_NAME_LENGTH = 200;
export const MAX_PAGE_SIZE = 1000;
export const DEFAULT_PAGE_SIZE = 100;
/** Below the 6 MB that Lambda carries. Files go by presigned URL instead. */
export const MAX_REQUEST_BYTES = 5 * 1024 * 1024;

export const idSchema = z.guid("must be an id");
export const timeSchema = z.iso.datetime();
export const countSchema = z.int().min(0);

export const nameSchema = z
  .string()
  .trim()
  .min(1, "must not be empty")
  .max(MAX_NAME_LENGTH, `must be at most ${MAX_NAME_LENGTH} characters`)
  .regex(/^[^\p{Cc}\p{Cs}]*$/u, "must not hold control characters");

export const problemSchema = z
  .object({
    severity: z.enum(["error", "warning"]),
    message: z.string(),
    file: z.string().optional(),
    row: z.number().optional(),
    line: z.number().optional(),
    column: z.union([z.string(), z.number()]).optional(),
    excerpt: z.string().optional().describe("The row of a Big Button library that it is about"),
  })
  .meta({ id: "Problem" });

/** Each error code, with its HTTP status. */
export const API_ERRORS = {
  invalid_request: 400,
  unauthenticated: 401,
  forbidden: 403,
  not_found: 404,
  conflict: 409,
  lease_lost: 409,
  too_large: 413,
  invalid_input: 422,
  limit_reached: 422,
  rate_limited: 429,
  internal: 500,
  unavailable: 503,
} as const;
export type ApiErrorCode = keyof typeof API_ERRORS;

export const apiErrorSchema = z
  .object({
    error: z.object({
      code: z.string().describe(`So far: ${Object.keys(API_ERRORS).join(", ")}`),
      message: z.string(),
      problems: z.array(problemSchema).optional(),
    }),
  })
  .meta({ id: "Error" });
export type ApiErrorBody = z.output<typeof apiErrorSchema>;

export const pageQuerySchema = z.object({
  limit: z.coerce.number<string | number>().int().min(1).max(MAX_PAGE_SIZE).default(DEFAULT_PAGE_SIZE),
  cursor: z.string().max(2000).optional(),
});
export type PageQuery = z.output<typeof pageQuerySchema>;

export interface Page<Item> {
  items: Item[];
  /** Null on the last page. An earlier page may hold fewer items than were asked for. */
  nextCursor: string | null;
}

export const pageSchema = <Item extends z.ZodType>(item: Item) =>
  z.object({ items: z.array(item), nextCursor: z.string().nullable() });
