import { STATUS_CODES } from "node:http";
import { shortText } from "@tarpon/shared/contracts";
import { messageOf } from "@tarpon/shared/problems";
import { eq } from "drizzle-orm";
import { webhooks } from "../db/schema/index.ts";
import type { AttemptResult, DeliveryRow } from "../notifications/deliveries.ts";
import type { Tenant } from "../platform/platform.ts";
import { TEST_EVENT } from "./events.ts";
import { webhookRuleOf } from "./guard.ts";
import { type Answer, isSuccess, post } from "./post.ts";
import { signedHeaders } from "./signing.ts";
import { secretsOf } from "./webhooks.ts";

const PATIENCE_SECONDS = 15;
const MAX_RETRY_AFTER_SECONDS = 3600;
const GONE = 410;

const CAUSES: Record<string, string> = {
  ECONNREFUSED: "the connection was refused",
  ECONNRESET: "the receiver closed the connection without an answer",
  ENOTFOUND: "the host name is unknown",
  EAI_AGAIN: "the host name could not be looked up",
  EHOSTUNREACH: "the host cannot be reached",
  ENETUNREACH: "the host cannot be reached",
  EPROTO: "the receiver does not speak TLS on that port",
};

function resultOf({ status, headers, excerpt }: Answer): AttemptResult {
  const line = `${status} ${STATUS_CODES[status] ?? ""}`.trim();
  if (isSuccess(status)) return { delivered: true, detail: line };
  if (status === GONE) return { delivered: false, isFinal: true, detail: `${line}, so the webhook was switched off` };
  if (headers.location && status < 400) {
    return { delivered: false, detail: `${line} to ${shortText(headers.location, 200)}. No redirect is followed` };
  }
  const waitMillis = Math.min(Number(headers["retry-after"]) || 0, MAX_RETRY_AFTER_SECONDS) * 1000;
  return { delivered: false, detail: excerpt ? `${line}: ${excerpt}` : line, waitMillis };
}

export async function attemptWebhook(tenant: Tenant, row: DeliveryRow, stopping?: AbortSignal): Promise<AttemptResult> {
  const { event } = row;
  const isItsWebhook = eq(webhooks.id, row.webhookId ?? "");
  const [webhook] = await tenant.transaction((tx) => tx.select().from(webhooks).where(isItsWebhook));
  if (!webhook?.enabled || !event) return { delivered: false, isFinal: true, detail: "The webhook was switched off" };
  const headers = signedHeaders(event.id, event.body, secretsOf(tenant, webhook));
  const timeout = AbortSignal.timeout(PATIENCE_SECONDS * 1000);
  const signal = stopping ? AbortSignal.any([stopping, timeout]) : timeout;
  const isFinal = event.type === TEST_EVENT;
  let answer: Answer;
  try {
    answer = await post({
      url: new URL(webhook.url),
      headers,
      body: event.body,
      rule: webhookRuleOf(tenant.platform),
      signal,
    });
  } catch (error) {
    const cause = CAUSES[String((error as { code?: string }).code)] ?? shortText(messageOf(error), 300);
    const detail = timeout.aborted ? `No answer within ${PATIENCE_SECONDS} seconds` : `Not delivered: ${cause}`;
    return { delivered: false, isFinal, detail };
  }
  if (answer.status === GONE)
    await tenant.transaction((tx) => tx.update(webhooks).set({ enabled: false }).where(isItsWebhook));
  return { isFinal, ...resultOf(answer) };
}
