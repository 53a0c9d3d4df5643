import { setTimeout as sleep } from "node:timers/promises";
import {
  type AttributeValue,
  BatchWriteItemCommand,
  type DynamoDBClient,
  QueryCommand,
  type WriteRequest,
} from "@aws-sdk/client-dynamodb";
import { partitionKeys } from "./keys.ts";
import { CHUNK_FORMAT, type Chunk } from "./message-chunks.ts";

type Item = Record<string, AttributeValue>;

export interface StreamAddress {
  workspaceId: string;
  streamId: string;
}

/** Chunks are numbered from 0 within their stream. */
export type NumberedChunk = Chunk & { number: number };

const BATCH_ITEMS = 25;
const sortKey = (chunk: number) => String(chunk).padStart(10, "0");

function toItem(pk: string, chunk: NumberedChunk): Item {
  const list = (texts: string[]) => ({ L: texts.map((S) => ({ S })) });
  return {
    pk: { S: pk },
    sk: { S: sortKey(chunk.number) },
    format: { N: String(CHUNK_FORMAT) },
    count: { N: String(chunk.count) },
    firstAt: { N: String(chunk.firstAt) },
    lastAt: { N: String(chunk.lastAt) },
    ...(chunk.services && { services: list(chunk.services) }),
    ...(chunk.names && { names: list(chunk.names) }),
    data: { B: chunk.data },
  };
}

function fromItem(item: Item): NumberedChunk {
  if (Number(item.format?.N) !== CHUNK_FORMAT || !item.data?.B) {
    throw new Error(`Message chunk ${item.sk?.S} has format ${item.format?.N}, which this version cannot read.`);
  }
  const texts = (list?: AttributeValue) => list?.L?.map(({ S }) => S ?? "");
  return {
    number: Number(item.sk?.S),
    count: Number(item.count?.N),
    firstAt: Number(item.firstAt?.N),
    lastAt: Number(item.lastAt?.N),
    services: texts(item.services),
    names: texts(item.names),
    data: item.data.B,
  };
}

/** Message chunks in DynamoDB: a partition for each stream, an item for each chunk. */
export class MessageStore {
  constructor(
    private readonly client: DynamoDBClient,
    private readonly table: string,
  ) {}

  /** Retries errors and `UnprocessedItems` for `patienceMillis`. Returns the chunks that it could not write. */
  async write(
    stream: StreamAddress,
    chunks: NumberedChunk[],
    patienceMillis: number,
  ): Promise<{ unwritten: NumberedChunk[]; cause?: unknown }> {
    const pk = partitionKeys.messages(stream.workspaceId, stream.streamId);
    const deadline = performance.now() + patienceMillis;
    let pending = chunks;
    for (let pause = 25; pending.length > 0; ) {
      const batch = pending.slice(0, BATCH_ITEMS);
      let refused = batch;
      let cause: unknown = "DynamoDB is throttling writes";
      try {
        const requests: WriteRequest[] = batch.map((chunk) => ({ PutRequest: { Item: toItem(pk, chunk) } }));
        const answer = await this.client.send(new BatchWriteItemCommand({ RequestItems: { [this.table]: requests } }));
        const left = new Set(answer.UnprocessedItems?.[this.table]?.map(({ PutRequest }) => PutRequest?.Item?.sk?.S));
        refused = batch.filter(({ number }) => left.has(sortKey(number)));
      } catch (error) {
        cause = error;
      }
      pending = [...refused, ...pending.slice(BATCH_ITEMS)];
      if (refused.length === 0) continue;
      if (performance.now() >= deadline) return { unwritten: pending, cause };
      await sleep(pause * (0.5 + Math.random()));
      pause = Math.min(pause * 2, 2000);
    }
    return { unwritten: [] };
  }

  /** The chunks numbered from `from` up to, but not including, `until`. */
  async *read(
    stream: StreamAddress,
    { from = 0, until, newestFirst = false }: { from?: number; until: number; newestFirst?: boolean },
  ): AsyncGenerator<NumberedChunk> {
    if (from >= until) return;
    let ExclusiveStartKey: Item | undefined;
    do {
      const page = await this.client.send(
        new QueryCommand({
          TableName: this.table,
          KeyConditionExpression: "pk = :pk AND sk BETWEEN :first AND :last",
          ExpressionAttributeValues: {
            ":pk": { S: partitionKeys.messages(stream.workspaceId, stream.streamId) },
            ":first": { S: sortKey(from) },
            ":last": { S: sortKey(until - 1) },
          },
          ScanIndexForward: !newestFirst,
          ConsistentRead: true,
          ExclusiveStartKey,
        }),
      );
      yield* (page.Items ?? []).map(fromItem);
      ExclusiveStartKey = page.LastEvaluatedKey;
    } while (ExclusiveStartKey);
  }
}
