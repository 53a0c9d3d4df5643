import {
  CreateTableCommand,
  DynamoDBClient,
  ResourceInUseException,
  waitUntilTableExists,
} from "@aws-sdk/client-dynamodb";
import { S3Client } from "@aws-sdk/client-s3";
import { SQSClient } from "@aws-sdk/client-sqs";
import type { StorageConfig } from "../contracts/runner.ts";
import { Doorbell } from "./doorbell.ts";
import { MessageStore } from "./messages.ts";
import { ObjectStore } from "./objects.ts";
import { ServiceStateStore } from "./service-state.ts";

export interface Storage {
  objects: ObjectStore;
  messages: MessageStore;
  serviceState: ServiceStateStore;
  doorbell: Doorbell;
  close(): void;
}

/** Spelled out, so that the SDK never asks the machine's own AWS files or a metadata address. */
function clientConfig(region: string, { endpoint, credentials }: StorageConfig["dynamodb" | "s3" | "sqs"]) {
  // The notice is about SDK versions to come, and ours is bundled.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  return {
    region,
    endpoint,
    credentials: { ...credentials },
    defaultsMode: "standard",
    useFipsEndpoint: false,
    useDualstackEndpoint: false,
    maxAttempts: 4,
    requestHandler: { connectionTimeout: 10_000, socketTimeout: 60_000 },
  } as const;
}

export function openStorage(config: StorageConfig): Storage {
  const dynamodb = new DynamoDBClient(clientConfig(config.region, config.dynamodb));
  const sqs = new SQSClient({ ...clientConfig(config.region, config.sqs), useQueueUrlAsEndpoint: false });
  const s3 = new S3Client({
    ...clientConfig(config.region, config.s3),
    forcePathStyle: config.s3.endpoint !== undefined,
    // Otherwise a presigned URL carries the checksum of an empty body.
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
  });
  return {
    objects: new ObjectStore(s3, config.s3.bucket),
    messages: new MessageStore(dynamodb, config.dynamodb.table),
    serviceState: new ServiceStateStore(dynamodb, config.dynamodb.table),
    doorbell: new Doorbell(sqs, config.sqs.queuePrefix),
    close() {
      for (const client of [dynamodb, sqs, s3]) client.destroy();
    },
  };
}

/** Makes the DynamoDB table where no deployment does. */
export async function ensureTable(config: StorageConfig): Promise<void> {
  const client = new DynamoDBClient(clientConfig(config.region, config.dynamodb));
  const TableName = config.dynamodb.table;
  const create = new CreateTableCommand({
    TableName,
    BillingMode: "PAY_PER_REQUEST",
    AttributeDefinitions: ["pk", "sk"].map((AttributeName) => ({ AttributeName, AttributeType: "S" })),
    KeySchema: [
      { AttributeName: "pk", KeyType: "HASH" },
      { AttributeName: "sk", KeyType: "RANGE" },
    ],
  });
  try {
    await client.send(create).catch((error) => {
      if (!(error instanceof ResourceInUseException)) throw error;
    });
    await waitUntilTableExists({ client, maxWaitTime: 60, minDelay: 0.05, maxDelay: 1 }, { TableName });
  } finally {
    client.destroy();
  }
}
