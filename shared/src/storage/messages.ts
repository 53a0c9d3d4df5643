import {
  type AttributeValue,
  BatchWriteItemCommand,
  type DynamoDBClient,
  QueryCommand,
  type WriteRequest,
} from "@aws-sdk/client-dynamodb";
import { patiently } from "../client/index.ts";
import { partitionKeys } from "./keys.ts";
import { CHUNK_FORMAT, type Chunk, type ChunkHead } from "./message-chunks.ts";

type Item = Record<string, AttributeValue>;

export interface StreamAddress {
  workspaceId: string;
  streamId: string;
}

/** Chunks are numbered from 0 within their stream. */
export type NumberedChunk = Chunk & { number: number };

export interface StoredHead extends ChunkHead {
  number: number;
  /** How many items hold the data. None when it is small enough to be here. */
  pieces: number;
  data?: Uint8Array;
}

/** A writer has no more on their way at once, so no more can be left half written. */
export const CHUNKS_PER_WRITE = 16;

const BATCH_ITEMS = 25;
/** Data up to this size shares its head's item, so that a quiet stream costs one item a chunk. */
const INLINE_BYTES = 3 * 1024;
/** Leaves room for the keys in DynamoDB's 400 KB item. */
const PIECE_BYTES = 384 * 1024;
const MAX_PIECES = 400;
const REMOVAL_PATIENCE_MILLIS = 10_000;

const sortKey = (number: number) => ({ S: String(number).padStart(10, "0") });
const piecesOf = ({ data }: Chunk) => (data.length <= INLINE_BYTES ? 0 : Math.ceil(data.length / PIECE_BYTES));
const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);

const headKey = ({ workspaceId, streamId }: StreamAddress, chunk: number) => ({
  pk: { S: partitionKeys.messages(workspaceId, streamId) },
  sk: sortKey(chunk),
});

const pieceKey = ({ workspaceId, streamId }: StreamAddress, chunk: number, piece: number) => ({
  pk: { S: partitionKeys.messageData(workspaceId, streamId, chunk) },
  sk: sortKey(piece),
});

function headItem(stream: StreamAddress, chunk: NumberedChunk): Item {
  const { count, firstAt, lastAt, after } = chunk;
  const pieces = piecesOf(chunk);
  const numbers = Object.entries({ format: CHUNK_FORMAT, count, firstAt, lastAt, after, pieces });
  return {
    ...headKey(stream, chunk.number),
    ...Object.fromEntries(numbers.map(([name, value]) => [name, { N: String(value) }])),
    filter: { B: chunk.filter },
    ...(pieces === 0 && { data: { B: chunk.data } }),
  };
}

const pieceItems = (stream: StreamAddress, chunk: NumberedChunk): Item[] =>
  upTo(piecesOf(chunk)).map((piece) => ({
    ...pieceKey(stream, chunk.number, piece),
    data: { B: chunk.data.subarray(piece * PIECE_BYTES, (piece + 1) * PIECE_BYTES) },
  }));

function headOf(item: Item): StoredHead {
  const number = (name: string) => Number(item[name]?.N);
  if (number("format") !== CHUNK_FORMAT || !item.filter?.B) {
    throw new Error(`Message chunk ${item.sk?.S} has format ${item.format?.N}, which this version cannot read.`);
  }
  return {
    number: Number(item.sk?.S),
    count: number("count"),
    firstAt: number("firstAt"),
    lastAt: number("lastAt"),
    after: number("after"),
    pieces: Math.min(number("pieces"), MAX_PIECES),
    filter: item.filter.B,
    data: item.data?.B,
  };
}

export interface ChunkRange {
  from?: number;
  /** Not included. */
  until: number;
  newestFirst?: boolean;
  /** How many to ask for at first. Each later request asks for more. */
  firstPage?: number;
}

/**
 * Message chunks in DynamoDB. A stream's heads share a partition. Each chunk's data has its own, since one partition
 * takes only 1,000 write units a second.
 */
export class MessageStore {
  constructor(
    private readonly client: DynamoDBClient,
    private readonly table: string,
  ) {}

  /**
   * Data goes before heads, so a head that exists has its data. Throttled items are tried again for as long as some
   * get through. Safe to repeat when it fails.
   */
  async write(stream: StreamAddress, chunks: NumberedChunk[]): Promise<void> {
    const put = (Item: Item) => ({ PutRequest: { Item } });
    await this.send(chunks.flatMap((chunk) => pieceItems(stream, chunk)).map(put));
    await this.send(chunks.map((chunk) => put(headItem(stream, chunk))));
  }

  /** Data goes before heads, so that nothing is left that a repeat would not find. */
  async remove(stream: StreamAddress, heads: Pick<StoredHead, "number" | "pieces">[]): Promise<void> {
    const pieces = heads.flatMap(({ number, pieces }) => upTo(pieces).map((piece) => pieceKey(stream, number, piece)));
    for (const keys of [pieces, heads.map(({ number }) => headKey(stream, number))]) {
      await patiently(REMOVAL_PATIENCE_MILLIS, () => this.send(keys.map((Key) => ({ DeleteRequest: { Key } }))));
    }
  }

  /** Removes data whose writer gave up, or died, before it wrote the head. */
  async removeHeadless(stream: StreamAddress, number: number): Promise<void> {
    let pieces = 0;
    for await (const { sk } of this.pieces(stream, number)) pieces = Number(sk?.S) + 1;
    if (pieces > 0) await this.remove(stream, [{ number, pieces: Math.min(pieces, MAX_PIECES) }]);
  }

  /** The heads in a range. A chunk that was lost leaves a hole in the numbers. */
  async *read(stream: StreamAddress, range: ChunkRange): AsyncGenerator<StoredHead> {
    for await (const item of this.query(headKey(stream, 0).pk, range)) yield headOf(item);
  }

  /** Undefined when some of it is gone. */
  async dataOf(stream: StreamAddress, head: StoredHead): Promise<Uint8Array | undefined> {
    if (head.pieces === 0) return head.data;
    const pieces: Uint8Array[] = [];
    for await (const { data } of this.pieces(stream, head.number)) if (data?.B) pieces.push(data.B);
    return pieces.length === head.pieces ? Buffer.concat(pieces) : undefined;
  }

  private pieces(stream: StreamAddress, chunk: number): AsyncGenerator<Item> {
    return this.query(pieceKey(stream, chunk, 0).pk, { until: MAX_PIECES });
  }

  private async *query(pk: AttributeValue, { from = 0, until, newestFirst, firstPage }: ChunkRange) {
    if (from >= until) return;
    let ExclusiveStartKey: Item | undefined;
    let Limit = firstPage;
    do {
      const page = await this.client.send(
        new QueryCommand({
          TableName: this.table,
          KeyConditionExpression: "pk = :pk AND sk BETWEEN :first AND :last",
          ExpressionAttributeValues: { ":pk": pk, ":first": sortKey(from), ":last": sortKey(until - 1) },
          ScanIndexForward: !newestFirst,
          ConsistentRead: true,
          ExclusiveStartKey,
          Limit,
        }),
      );
      yield* page.Items ?? [];
      ExclusiveStartKey = page.LastEvaluatedKey;
      Limit &&= Math.min(Limit * 8, 10_000);
    } while (ExclusiveStartKey);
  }

  private async send(requests: WriteRequest[]): Promise<void> {
    for (let pending = requests; pending.length > 0; ) {
      const batch = pending.slice(0, BATCH_ITEMS);
      const answer = await this.client.send(new BatchWriteItemCommand({ RequestItems: { [this.table]: batch } }));
      const left = answer.UnprocessedItems?.[this.table] ?? [];
      if (left.length >= batch.length) throw new Error("DynamoDB is throttling writes.");
      if (left.length > 0) await new Promise((wake) => setTimeout(wake, 25 + 50 * Math.random()));
      pending = [...left, ...pending.slice(BATCH_ITEMS)];
    }
  }
}
