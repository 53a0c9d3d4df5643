import { createHmac, timingSafeEqual } from "node:crypto";
import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import { type Platform, tokenHashOf } from "@tarpon/functions/app";
import { idSchema, type StorageConfig } from "@tarpon/shared/contracts";
import type { RunnerAddress } from "@tarpon/shared/storage";
import { refuse } from "./servers.ts";
import type { StandIns } from "./stand-ins.ts";
import { isOwnDynamoRequest, isOwnObject } from "./store-scope.ts";

/** Where the platform's own address serves the stores to self-hosted runners. */
export const GATEWAY_PATH = "/stores";

/** DynamoDB's own limit on a request. */
const MAX_BODY_BYTES = 16 * 2 ** 20;
const QUEUE_ACTIONS = ["AmazonSQS.ReceiveMessage", "AmazonSQS.DeleteMessageBatch"];

type Surroundings = Pick<Platform, "database" | "storage" | "masterKey" | "logError">;

async function readJson(request: IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request) {
    size += chunk.length;
    if (size > MAX_BODY_BYTES) return undefined;
    chunks.push(chunk);
  }
  try {
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    return undefined;
  }
}

/**
 * Does for the stand-ins what STS does in the cloud: a self-hosted runner gets a key that reaches its own workspace's
 * data and its own queue, until its token is revoked. The stand-ins' own keys reach everything, and never leave.
 */
export class StoreGateway {
  constructor(
    private readonly standIns: StandIns,
    private readonly platform: Surroundings,
  ) {}

  async configFor(runner: RunnerAddress): Promise<StorageConfig> {
    const { region, dynamodb, s3, sqs } = this.standIns.config;
    const credentials = { accessKeyId: (await this.keyOf(runner)) ?? "revoked", secretAccessKey: "unused" };
    return {
      region,
      dynamodb: { table: dynamodb.table, endpoint: `${GATEWAY_PATH}/dynamodb`, credentials },
      s3: { bucket: s3.bucket, endpoint: `${GATEWAY_PATH}/s3`, credentials },
      sqs: { queuePrefix: sqs.queuePrefix, endpoint: `${GATEWAY_PATH}/sqs`, credentials },
    };
  }

  readonly serve: RequestListener = (request, response) => {
    this.answer(request, response).catch((error) => {
      if (response.destroyed) return;
      this.platform.logError("passing on a runner's request to a store", error);
      if (response.headersSent) response.destroy();
      else refuse(response, 503, "The store cannot be reached.");
    });
  };

  private async keyOf(runner: RunnerAddress): Promise<string | undefined> {
    const tokenHash = await tokenHashOf(this.platform, runner);
    const proof =
      tokenHash && createHmac("sha256", this.platform.masterKey).update(`stores ${tokenHash}`).digest("hex");
    return proof && [runner.workspaceId, runner.runnerId, proof].join(".");
  }

  private async runnerOf({ headers }: IncomingMessage): Promise<RunnerAddress | undefined> {
    const [, key = "", workspaceId = "", runnerId = ""] =
      /Credential=(([\w-]+)\.([\w-]+)\.\w{64})\//.exec(headers.authorization ?? "") ?? [];
    if (![workspaceId, runnerId].every((id) => idSchema.safeParse(id).success)) return undefined;
    const runner = { workspaceId: workspaceId.toLowerCase(), runnerId: runnerId.toLowerCase() };
    const expected = await this.keyOf(runner);
    return expected && timingSafeEqual(Buffer.from(expected), Buffer.from(key)) ? runner : undefined;
  }

  private async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const runner = await this.runnerOf(request);
    if (!runner) return refuse(response, 403, "The runner's key is unknown or was revoked.");
    const [, store, path = ""] = /^\/(\w+)([^?]*)/.exec(request.url?.slice(GATEWAY_PATH.length) ?? "") ?? [];
    const { config, answerS3 } = this.standIns;
    if (store === "s3" && isOwnObject(runner.workspaceId, config.s3.bucket, request.method, path)) {
      const { "content-length": length, host } = request.headers;
      request.headers = { host, ...(length && { "content-length": length }) };
      request.url = path;
      return answerS3(request, response);
    }
    const [action, body] = [String(request.headers["x-amz-target"]), await readJson(request)];
    if (store === "dynamodb" && isOwnDynamoRequest(runner.workspaceId, action, body)) {
      return this.passOn(config.dynamodb, action, body, response);
    }
    if (store === "sqs" && QUEUE_ACTIONS.includes(action) && typeof body === "object") {
      const QueueUrl = await this.platform.storage.doorbell.install(runner);
      return this.passOn(config.sqs, action, { ...body, QueueUrl }, response);
    }
    refuse(response, 403, "This is not the runner's to read or write.");
  }

  /** The stand-ins look at the key's id, and not at the signature. */
  private async passOn(
    { endpoint = "", credentials }: StorageConfig["dynamodb" | "sqs"],
    action: string,
    body: unknown,
    response: ServerResponse,
  ) {
    const gone = new AbortController();
    response.once("close", () => gone.abort());
    const answer = await fetch(endpoint, {
      method: "POST",
      body: JSON.stringify(body),
      signal: gone.signal,
      headers: {
        "content-type": "application/x-amz-json-1.0",
        "x-amz-target": action,
        "x-amz-date": new Date().toISOString().replace(/[-:]|\.\d+/g, ""),
        authorization: `AWS4-HMAC-SHA256 Credential=${credentials.accessKeyId}/, SignedHeaders=host, Signature=0`,
      },
    });
    const bytes = Buffer.from(await answer.arrayBuffer());
    response.writeHead(answer.status, { "content-type": "application/x-amz-json-1.0" }).end(bytes);
  }
}
