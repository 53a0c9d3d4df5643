import { eq, sql } from "drizzle-orm";
import ipaddr from "ipaddr.js";
import { fromNow, only } from "../db/database.ts";
import { rateLimits } from "../db/schema/index.ts";
import { ApiError } from "../http/errors.ts";
import type { Platform } from "../platform/platform.ts";
import { sha256 } from "../platform/secrets.ts";
import { RATE_LIMITS, type RateLimitName } from "./rules.ts";

/** One subscriber holds a whole IPv6 /64, so that counts as one address. */
export function networkOf(address: string | undefined): string {
  if (!address || !ipaddr.isValid(address)) return "unknown";
  const parsed = ipaddr.process(address);
  return parsed.toByteArray().slice(0, 8).join(".");
}

const keyOf = (name: RateLimitName, subject: string) => `${name}:${sha256(subject)}`;

function inWords(seconds: number): string {
  const [amount, unit] = seconds < 120 ? [seconds, "second"] : [Math.ceil(seconds / 60), "minute"];
  return `${amount} ${unit}${amount === 1 ? "" : "s"}`;
}

export class RateLimited extends ApiError {
  constructor(
    name: RateLimitName,
    readonly seconds: number,
  ) {
    super("rate_limited", `Too many ${RATE_LIMITS[name].of}. Try again in ${inWords(seconds)}.`);
  }

  override toResponse(): Response {
    const response = super.toResponse();
    response.headers.set("retry-after", String(this.seconds));
    return response;
  }
}

/** Counts uses, and refuses the ones past the limit. It is one statement in Postgres, so all instances agree. */
export async function spend(platform: Platform, name: RateLimitName, subject: string, uses = 1): Promise<void> {
  const rule = RATE_LIMITS[name];
  const ended = sql`${rateLimits.endsAt} <= now()`;
  const rows = await platform.database
    .insert(rateLimits)
    .values({ key: keyOf(name, subject), count: uses, endsAt: fromNow(rule.seconds * 1000) })
    .onConflictDoUpdate({
      target: rateLimits.key,
      set: {
        count: sql`case when ${ended} then 0 else ${rateLimits.count} end + excluded.count`,
        endsAt: sql`case when ${ended} then excluded.ends_at else ${rateLimits.endsAt} end`,
      },
    })
    .returning({
      count: rateLimits.count,
      secondsLeft: sql<number>`ceil(extract(epoch from ${rateLimits.endsAt} - clock_timestamp()))::int`,
    });
  const { count, secondsLeft } = only(rows);
  if (count > (platform.rateLimits?.[name] ?? rule.most)) throw new RateLimited(name, Math.max(secondsLeft, 1));
}

/** Takes back the one use that `spend` counted. */
export async function refund({ database }: Platform, name: RateLimitName, subject: string): Promise<void> {
  await database
    .update(rateLimits)
    .set({ count: sql`greatest(${rateLimits.count} - 1, 0)` })
    .where(eq(rateLimits.key, keyOf(name, subject)));
}

export async function forgive({ database }: Platform, name: RateLimitName, subject: string): Promise<void> {
  await database.delete(rateLimits).where(eq(rateLimits.key, keyOf(name, subject)));
}
