import { once } from "node:events";
import { request as httpRequest, type IncomingHttpHeaders, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import { type AddressRule, judgedLookup } from "@tarpon/shared/network";
import { endpointOf, judgeWrittenAddress } from "./guard.ts";

const EXCERPT_BYTES = 300;

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  /** The start of the body, unless the status is a success. */
  excerpt: string;
}

interface Request {
  url: URL;
  headers: Record<string, string>;
  body: string;
  rule: AddressRule;
  signal: AbortSignal;
}

export const isSuccess = (status: number) => status >= 200 && status < 300;

async function excerptOf(response: IncomingMessage): Promise<string> {
  let start = Buffer.alloc(0);
  try {
    for await (const chunk of response) {
      start = Buffer.concat([start, chunk]);
      if (start.length >= EXCERPT_BYTES) break;
    }
  } catch {
    // The status stands, whatever becomes of the body.
  }
  return start
    .toString("utf8", 0, EXCERPT_BYTES)
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();
}

/** One request on a connection of its own, to an address that the rule allows. A redirect is an answer like any other. */
export async function post({ url, headers, body, rule, signal }: Request): Promise<Answer> {
  await judgeWrittenAddress(url, rule);
  const request = (url.protocol === "https:" ? httpsRequest : httpRequest)(url, {
    method: "POST",
    agent: false,
    lookup: judgedLookup(endpointOf(url), rule),
    headers: { "content-type": "application/json", "user-agent": "Tarpon", ...headers },
    signal,
  });
  // Once there is an answer, a broken connection is no news.
  request.on("error", () => {});
  try {
    const [response] = (await once(request.end(body), "response", { signal })) as [IncomingMessage];
    const status = response.statusCode ?? 0;
    return { status, headers: response.headers, excerpt: isSuccess(status) ? "" : await excerptOf(response) };
  } finally {
    request.destroy();
  }
}
