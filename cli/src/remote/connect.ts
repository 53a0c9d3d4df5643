import { ApiClient } from "@tarpon/shared/client";
import { meSchema, pageSchema } from "@tarpon/shared/contracts";
import type { z } from "zod";
import { BAD_INPUT, CommandError } from "../output.ts";

/** Long enough for a server to restart under a run. */
const PATIENCE_MILLIS = 60_000;

/** A wrong address or key fails at once. A server that has answered is waited for. */
export async function connect(server: string): Promise<ApiClient> {
  if (!/^https?:\/\//i.test(server) || !URL.canParse(server)) {
    throw new CommandError("--server must be a URL, such as http://127.0.0.1:4400.", BAD_INPUT);
  }
  const key = process.env.TARPON_API_KEY?.trim();
  if (!key) throw new CommandError("Set TARPON_API_KEY to an API key of your workspace.", BAD_INPUT);
  if (!/^[!-~]+$/.test(key)) throw new CommandError("TARPON_API_KEY holds characters that no key has.", BAD_INPUT);
  const api = new ApiClient(new URL(server).origin, key);
  await api.get("/me", meSchema);
  return api.withPatience(PATIENCE_MILLIS);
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
