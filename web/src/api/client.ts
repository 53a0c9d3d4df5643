import type { Api } from "@tarpon/functions/api-types";
import { MAX_PAGE_SIZE, type Page, WORKSPACE_HEADER } from "@tarpon/shared/contracts";
import { hc, parseResponse } from "hono/client";
import { ApiError, errorFrom } from "./errors.ts";

/** `fetch`, but anything other than success is an `ApiError`. */
export async function request(...call: Parameters<typeof fetch>): Promise<Response> {
  const response = await fetch(...call).catch(() => {
    throw new ApiError("The server cannot be reached. Check that it is running, and your connection.", 0);
  });
  if (!response.ok) throw await errorFrom(response);
  return response;
}

const API_ROOT = "/api/v1";

let shownWorkspace: string | undefined;

/** Every request names the workspace on the screen, so that a switch in another tab cannot redirect it. */
export function showWorkspace(id: string): void {
  shownWorkspace ??= id;
  // A full load, so that nothing of the earlier workspace stays in memory.
  if (shownWorkspace !== id) location.replace("/");
}

const headers = (): Record<string, string> => (shownWorkspace ? { [WORKSPACE_HEADER]: shownWorkspace } : {});

/** The typed client: `await bodyOf(api.runs.$get({ query }))`. */
export const api = hc<Api>(API_ROOT, { fetch: request, headers });

/** A link to a route, from its `$path`, which leaves out the client's root. */
export const hrefOf = (path: string) => API_ROOT + path;

export const bodyOf = parseResponse;

/** Follows a list's cursor to its end. */
export async function allPages<Item>(
  getPage: (query: { limit: number; cursor?: string }) => Promise<Page<Item>>,
): Promise<Item[]> {
  const items: Item[] = [];
  let cursor: string | undefined;
  do {
    const page = await getPage({ limit: MAX_PAGE_SIZE, cursor });
    items.push(...page.items);
    cursor = page.nextCursor ?? undefined;
  } while (cursor);
  return items;
}
