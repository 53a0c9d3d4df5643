import { randomBytes } from "node:crypto";
import { createServer, type RequestListener, type Server } from "node:http";
import { join } from "node:path";
import S3rver from "@20minutes/s3rver";
import s3Accounts from "@20minutes/s3rver/lib/models/account.js";
import type { StorageConfig } from "@tarpon/shared/contracts";
import { REPORT_POLICY } from "@tarpon/shared/report";
import { ensureTable } from "@tarpon/shared/storage";
import dynalite from "dynalite";
import { buildApp } from "fauxqs";
import { closeServer, listenOnLoopback, refuse, screenRequests } from "./servers.ts";

const NAME = "tarpon";
const REGION = "us-east-1";

/** Where the platform's own address serves presigned URLs, so that a browser needs no second origin. */
export const STORAGE_PATH = "/storage";

export type StoreName = "dynamodb" | "sqs" | "s3";

export interface StandIns {
  config: StorageConfig;
  servers: Record<StoreName, Server>;
  publicUrl(presigned: string): string;
  /** Answers what `publicUrl` gives. */
  servePresigned: RequestListener;
  /** Checks no signature: for a caller that has judged the request itself. */
  answerS3: RequestListener;
}

type Credentials = StorageConfig["s3"]["credentials"];
type Defer = (undo: () => unknown) => void;

/** The stand-ins take anyone's request; the key's id, new at each start, keeps other local programs out. */
async function listenForKey(server: Server, { accessKeyId }: Credentials, defer: Defer): Promise<string> {
  screenRequests(server, ({ headers }, response, pass) => {
    if (headers.authorization?.includes(`Credential=${accessKeyId}/`) && headers["x-amz-date"]) pass();
    else refuse(response, 403, "This store takes only Tarpon's own requests.");
  });
  defer(() => closeServer(server));
  return listenOnLoopback(server);
}

async function openS3(directory: string, { accessKeyId, secretAccessKey }: Credentials, defer: Defer) {
  const account = s3Accounts.DUMMY_ACCOUNT;
  account.revokeAccessKey("S3RVER");
  account.createKeyPair(accessKeyId, secretAccessKey);
  defer(() => account.revokeAccessKey(accessKeyId));
  const s3 = new S3rver({ directory, silent: true, vhostBuckets: false, configureBuckets: [{ name: NAME }] });
  await s3.configureBuckets();
  return s3.callback();
}

const PRESIGNED_PATH = new RegExp(`^/${NAME}(/\\w[\\w.-]*)+$`);

function presignedDoor(answer: RequestListener, endpoint: string): RequestListener {
  return (request, response) => {
    const { pathname, search, searchParams, host } = new URL(endpoint + request.url?.slice(STORAGE_PATH.length));
    const isAllowed = ["GET", "PUT"].includes(request.method ?? "") && PRESIGNED_PATH.test(pathname);
    if (!isAllowed || !searchParams.has("X-Amz-Algorithm")) return refuse(response, 403, "This link is not signed.");
    // Unlike S3, the stand-in obeys headers that the signature does not cover, such as one that copies an object.
    const { "content-length": length, range } = request.headers;
    request.headers = { host, ...(length && { "content-length": length }), ...(range && { range }) };
    request.url = pathname + search;
    response.setHeader("x-content-type-options", "nosniff");
    response.setHeader("content-security-policy", REPORT_POLICY);
    response.setHeader("cache-control", "no-store");
    answer(request, response);
  };
}

/** DynamoDB, SQS and S3 in this process, each on a loopback port. */
export async function startStandIns(dataFolder: string, defer: Defer): Promise<StandIns> {
  const newKey = () => ({
    accessKeyId: randomBytes(16).toString("hex"),
    secretAccessKey: randomBytes(32).toString("hex"),
  });
  // A presigned URL shows its key's id, so S3 has a key of its own.
  const [credentials, s3Credentials] = [newKey(), newKey()];
  const answerS3 = await openS3(join(dataFolder, "s3"), s3Credentials, defer);
  const queues = buildApp({ logger: false, defaultRegion: REGION });
  await queues.ready();
  defer(() => queues.close());
  const servers = {
    dynamodb: dynalite({ path: join(dataFolder, "dynamodb"), createTableMs: 0 }),
    sqs: queues.server,
    s3: createServer(answerS3),
  };
  const s3Endpoint = await listenForKey(servers.s3, s3Credentials, defer);
  const config: StorageConfig = {
    region: REGION,
    dynamodb: { endpoint: await listenForKey(servers.dynamodb, credentials, defer), credentials, table: NAME },
    sqs: { endpoint: await listenForKey(servers.sqs, credentials, defer), credentials, queuePrefix: NAME },
    s3: { endpoint: s3Endpoint, credentials: s3Credentials, bucket: NAME },
  };
  await ensureTable(config);
  return {
    config,
    servers,
    publicUrl: (presigned) => STORAGE_PATH + presigned.slice(s3Endpoint.length),
    answerS3,
    servePresigned: presignedDoor(answerS3, s3Endpoint),
  };
}
