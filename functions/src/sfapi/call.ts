import { setTimeout as sleep } from "node:timers/promises";
import { nameSchema, type Role } from "@tarpon/shared/contracts";
import type { InputFile } from "@tarpon/shared/files";
import type { Context } from "hono";
import type { z } from "zod";
import { type Audit, auditDetail, CHANGES_NOTHING } from "../audit/requests.ts";
import { admit } from "../http/access.ts";
import { ApiError, invalidRequest } from "../http/errors.ts";
import type { ApiEnv, Caller } from "../http/routing.ts";
import type { Tenant } from "../platform/platform.ts";
import { answerFailure, Refusal } from "./refusals.ts";

/** Lambda carries 6 MB, and binary bodies as Base64. */
export const MAX_BODY_BYTES = 4 * 2 ** 20;
const MAX_SECONDS = 25;
/** For what goes on by itself afterwards, such as a service that starts. */
export const WAIT_SECONDS = 20;
const POLL_MILLIS = 200;

export const tooLarge = () =>
  new ApiError("too_large", `A request may carry ${MAX_BODY_BYTES / 2 ** 20} MB. /api/v1 takes bigger files.`);

export function checked<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const { data, error } = schema.safeParse(value);
  if (error) throw invalidRequest(error);
  return data;
}

export function checkedName(what: string, text: string): string {
  const { data, error } = nameSchema.safeParse(text);
  if (error) throw new Refusal(`${what}: ${error.issues[0]?.message}`);
  return data;
}

/** Undefined for what can be no row's id. */
export const integerOf = (text: string) =>
  /^\d{1,10}$/.test(text) && Number(text) < 2 ** 31 ? Number(text) : undefined;

/** One request of a caller who may make it. */
export class Call {
  readonly tenant: Tenant;
  readonly caller: Caller;
  private readonly startedAt = performance.now();

  constructor(private readonly c: Context<ApiEnv>) {
    this.tenant = c.var.tenant;
    this.caller = c.var.caller;
  }

  /** The `:which` of the route's path. */
  get which(): string {
    return this.c.req.param("which") ?? "";
  }

  get seconds(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  /** An empty parameter counts as an absent one. */
  text = (parameter: string) => this.c.req.query(parameter) || undefined;

  texts = (parameter: string) => (this.c.req.queries(parameter) ?? []).filter(Boolean);

  /** As in Java, whatever is not `true` is false. */
  flag = (parameter: string, byDefault = false) => (this.text(parameter) ?? String(byDefault)).toLowerCase() === "true";

  name(parameter: string, whenEmpty = `Parameter '${parameter}' cannot be empty`): string {
    const text = this.text(parameter)?.trim();
    if (!text) throw new Refusal(whenEmpty);
    return checkedName(parameter, text);
  }

  async file(): Promise<InputFile> {
    const form = await this.c.req.formData().catch(() => undefined);
    const part = form?.get("file");
    if (!part || typeof part === "string")
      throw new Refusal('Send the file as multipart/form-data, in the part "file".');
    const name = checkedName("The file's name", part.name.split(/[/\\]/).at(-1) ?? "");
    return { name, bytes: new Uint8Array(await part.arrayBuffer()) };
  }

  async body(): Promise<Buffer> {
    const { req, env } = this.c;
    if (req.method === "POST" || req.method === "PUT") return Buffer.from(await req.arrayBuffer());
    const pieces: Uint8Array[] = [];
    let size = 0;
    for await (const piece of this.tenant.platform.bodyOfGet?.(env) ?? []) {
      size += piece.length;
      if (size > MAX_BODY_BYTES) throw tooLarge();
      pieces.push(piece);
    }
    return Buffer.concat(pieces);
  }

  /** For the audit log: what the request was done to. */
  concerns = (detail: string) => auditDetail(this.c, detail);

  /** What `look` gives once it has finished, or when the time to wait is up. */
  async awaitEnd<Work extends { finishedAt: string | null }>(look: () => Promise<Work>): Promise<Work> {
    for (; ; await sleep(POLL_MILLIS)) {
      const work = await look();
      if (work.finishedAt || this.seconds >= WAIT_SECONDS) return work;
    }
  }

  /** Call it between any two pieces of long work. */
  checkTime(advice: string): void {
    if (this.seconds > MAX_SECONDS)
      throw new ApiError("unavailable", `This takes more than ${MAX_SECONDS} s. ${advice}`);
  }
}

export type Operation = (c: Context<ApiEnv>) => Promise<Response>;
type Handler = (call: Call) => Promise<Response>;

const operation =
  (least: Role, audit: Audit | undefined, handle: Handler): Operation =>
  async (c) => {
    await admit(c, least, audit, async () => {
      c.res = await handle(new Call(c)).catch((error) => answerFailure(error, c));
    });
    return c.res;
  };

export const reading = (handle: Handler, least: Role = "viewer") => operation(least, CHANGES_NOTHING, handle);

/** `action` is the name that /api/v1 gives the same thing in the audit log. */
export function changing(
  action: string,
  handle: Handler,
  { least = "tester" as Role, destroys = false } = {},
): Operation {
  const change = operation(least, { action, priority: destroys ? "WARN" : undefined }, handle);
  return async (c) => {
    if (c.req.method === "HEAD") throw new Refusal("This route changes things, so it takes no HEAD.", { status: 405 });
    return change(c);
  };
}

/** Chooses by the parameter `action`. The key "" is for a request without one. */
export const byAction =
  (operations: Record<string, Operation>): Operation =>
  async (c) => {
    const action = c.req.query("action") ?? "";
    const chosen = Object.hasOwn(operations, action) ? operations[action] : undefined;
    if (chosen) return chosen(c);
    const rootCause = `The actions are ${Object.keys(operations).filter(Boolean).join(", ")}.`;
    throw new Refusal(action ? "unknown action" : "action is null", { rootCause });
  };
