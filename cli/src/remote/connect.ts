import { ApiClient } from "@tarpon/shared/client";
import { meSchema, pageSchema } from "@tarpon/shared/contracts";
import type { z } from "zod";
import { BAD_INPUT, CommandError } from "../output.ts";

/** Long enough for a server to restart under a run. */
const PATIENCE_SECONDS = 60;

export function originOf(server: string): string {
  if (/^https?:\/\//i.test(server) && URL.canParse(server)) return new URL(server).origin;
  throw new CommandError("--server must be a URL, such as http://127.0.0.1:4400.", BAD_INPUT);
}

export function tokenIn(variable: string, what: string): string {
  const token = process.env[variable]?.trim();
  if (!token) throw new CommandError(`Set ${variable} to ${what}.`, BAD_INPUT);
  if (!/^[!-~]+$/.test(token)) throw new CommandError(`${variable} holds characters that no key has.`, BAD_INPUT);
  return token;
}

/** A wrong address or key fails at once. A server that has answered is waited for. */
export async function connect(server: string, patienceSeconds = PATIENCE_SECONDS): Promise<ApiClient> {
  const api = new ApiClient(originOf(server), tokenIn("TARPON_API_KEY", "an API key of your workspace"));
  await api.get("/me", meSchema);
  return api.withPatience(patienceSeconds * 1000);
}

export async function listAll<Item>(api: ApiClient, path: string, item: z.ZodType<Item>, query = {}): Promise<Item[]> {
  const items: Item[] = [];
  const parameters = new URLSearchParams({ ...query, limit: "1000" });
  for (;;) {
    const page = await api.get(`${path}?${parameters}`, pageSchema(item));
    items.push(...page.items);
    if (!page.nextCursor) return items;
    parameters.set("cursor", page.nextCursor);
  }
}
