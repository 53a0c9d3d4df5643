import type { z } from "zod";
import { API_PATH, apiErrorSchema } from "../contracts/common.ts";
import { messageOf, type Problem } from "../problems/index.ts";

/** The server understood, and said no: asking again would not help. */
export class Refusal extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly problems: Problem[] = [],
  ) {
    super(message);
  }
}

const ANSWER_MILLIS = 120_000;
const LONGEST_PAUSE_MILLIS = 2000;

/** Tries until `patienceMillis` have passed since the first failure. */
export async function patiently<T>(patienceMillis: number, attempt: () => Promise<T>): Promise<T> {
  let deadline: number | undefined;
  for (let pause = 50; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MILLIS)) {
    try {
      return await attempt();
    } catch (error) {
      deadline ??= performance.now() + patienceMillis;
      if (error instanceof Refusal || performance.now() >= deadline) throw error;
    }
    await new Promise((wake) => setTimeout(wake, pause * (0.5 + Math.random())));
  }
}

const jsonOf = (response: Response): Promise<unknown> => response.json().catch(() => undefined);

async function failureOf(response: Response, origin: string): Promise<Error> {
  const { status } = response;
  const { error } = apiErrorSchema.safeParse(await jsonOf(response)).data ?? {};
  const message = error?.message ?? `${origin} answered with HTTP ${status}.`;
  const mayPass = status >= 500 || status === 429 || status === 408;
  return mayPass ? new Error(message) : new Refusal(error?.code ?? `http_${status}`, message, error?.problems);
}

/** The API as the command line and the runners call it. It repeats a failed request, so each must be safe to repeat. */
export class ApiClient {
  constructor(
    readonly origin: string,
    private readonly token: string,
    private readonly patienceMillis = 0,
  ) {}

  withPatience(millis: number): ApiClient {
    return new ApiClient(this.origin, this.token, millis);
  }

  get<Answer>(path: string, answer: z.ZodType<Answer>): Promise<Answer> {
    return this.call(path, {}, answer);
  }

  post<Answer>(path: string, body: object, answer: z.ZodType<Answer>): Promise<Answer> {
    return this.call(path, { method: "POST", body: JSON.stringify(body) }, answer);
  }

  /** Follows the route's redirect to the store; `fetch` keeps the token from another origin. */
  download<T>(path: string, read: (response: Response) => Promise<T>): Promise<T> {
    const headers = { authorization: `Bearer ${this.token}` };
    return patiently(this.patienceMillis, async () => read(await this.send(API_PATH + path, { headers })));
  }

  /** To a presigned URL, which needs no token. */
  async upload(url: string, bytes: Uint8Array): Promise<void> {
    const request = { method: "PUT", body: bytes as Uint8Array<ArrayBuffer> };
    await patiently(this.patienceMillis, async () => (await this.send(url, request)).arrayBuffer());
  }

  private call<Answer>(path: string, request: RequestInit, answer: z.ZodType<Answer>): Promise<Answer> {
    const headers = { authorization: `Bearer ${this.token}`, "content-type": "application/json" };
    return patiently(this.patienceMillis, async () => {
      const signal = AbortSignal.timeout(ANSWER_MILLIS);
      const parsed = answer.safeParse(await jsonOf(await this.send(API_PATH + path, { ...request, headers, signal })));
      if (parsed.success) return parsed.data;
      throw new Error(`${this.origin} does not answer as this version of Tarpon does.`, { cause: parsed.error });
    });
  }

  private async send(url: string, request: RequestInit): Promise<Response> {
    const target = new URL(url, this.origin);
    const response = await fetch(target, request).catch((error: Error) => {
      const cause = (error.cause ?? error) as { code?: string };
      const why = cause.code === "ECONNREFUSED" ? "the connection was refused" : messageOf(cause);
      throw new Error(`Cannot reach ${target.origin}: ${why}.`, { cause });
    });
    if (!response.ok) throw await failureOf(response, target.origin);
    return response;
  }
}
