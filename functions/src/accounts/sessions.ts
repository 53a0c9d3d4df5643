import { eq } from "drizzle-orm";
import type { Context } from "hono";
import { members } from "../db/schema/index.ts";
import type { ApiEnv, Caller } from "../http/routing.ts";
import type { Platform } from "../platform/platform.ts";

export function passCookies(c: Context, from: Headers): void {
  for (const cookie of from.getSetCookie()) c.header("set-cookie", cookie, { append: true });
}

export async function callerOfUser(
  { database }: Platform,
  { id, name, email }: NonNullable<Caller["user"]>,
): Promise<Caller | undefined> {
  const [member] = await database
    .select()
    .from(members)
    .where(eq(members.userId, id))
    .orderBy(members.createdAt)
    .limit(1);
  return (
    member && {
      workspaceId: member.workspaceId,
      role: member.role,
      user: { id, name, email },
      actor: { kind: "user", id, name: email },
    }
  );
}

export async function callerOfSession(c: Context<ApiEnv>): Promise<Caller | undefined> {
  const { headers, response } = await c.var.auth.api.getSession({ headers: c.req.raw.headers, returnHeaders: true });
  if (!response) return undefined;
  passCookies(c, headers);
  return callerOfUser(c.var.platform, response.user);
}
