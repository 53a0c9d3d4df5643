import { nameSchema, type Page, type PageQuery } from "@tarpon/shared/contracts";
import { z } from "zod";
import { ApiError } from "./errors.ts";

export const BY_NUMBER = z.int32();
export const BY_POSITION = z.int();
export const BY_NAME = nameSchema;
export const BY_EMAIL = z.email();

export const writeCursor = (position: unknown) => Buffer.from(JSON.stringify(position)).toString("base64url");

export function readCursor<Position>(cursor: string | undefined, schema: z.ZodType<Position>): Position | undefined {
  if (!cursor) return undefined;
  try {
    return schema.parse(JSON.parse(Buffer.from(cursor, "base64url").toString()));
  } catch {
    throw new ApiError("invalid_request", "cursor: must be the nextCursor of an earlier page of this list");
  }
}

/** `items` was fetched with one more than the limit, to learn whether a page follows. */
export function toPage<Item>(items: Item[], { limit }: PageQuery, positionOf: (item: Item) => unknown): Page<Item> {
  const last = items.length > limit ? items[limit - 1] : undefined;
  return { items: items.slice(0, limit), nextCursor: last ? writeCursor(positionOf(last)) : null };
}

/** Keeps an answer well below what Lambda carries. */
export const MAX_PAGE_BYTES = 3 * 1024 * 1024;

/** As `toPage`, for items of any size: the page ends early when it grows too big. */
export function toBoundedPage<Item>(items: Item[], query: PageQuery, positionOf: (item: Item) => unknown): Page<Item> {
  let bytes = 0;
  const overflow = items.findIndex((item) => {
    bytes += Buffer.byteLength(JSON.stringify(item));
    return bytes > MAX_PAGE_BYTES;
  });
  const limit = overflow < 0 ? query.limit : Math.min(query.limit, Math.max(overflow, 1));
  return toPage(items, { limit }, positionOf);
}
