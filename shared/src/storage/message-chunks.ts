import { promisify } from "node:util";
import { brotliCompress, brotliDecompress, constants } from "node:zlib";
import { eachLabelKey } from "../query/index.ts";
import type { MessageRecord } from "../report/model.ts";
import { readColumns } from "./column-reader.ts";
import { ColumnWriter } from "./column-writer.ts";
import { KeyFilterBuilder } from "./key-filter.ts";

export const CHUNK_FORMAT = 2;
/** Of a message's raw bytes and its fields' names and values, together. */
export const MAX_MESSAGE_CHARACTERS = 16 * 1024 * 1024;

const FULL_AT_MESSAGES = 2000;
const FULL_AT_CHARACTERS = 3 * 1024 * 1024;
const MAX_CHUNK_CHARACTERS = FULL_AT_CHARACTERS + MAX_MESSAGE_CHARACTERS;
/** In JSON a character takes at most six bytes. A tenant's runner is not trusted to keep to that. */
const MAX_EXPANDED_BYTES = 7 * MAX_CHUNK_CHARACTERS;
const BIG_PIECES = 1024 * 1024;

/** What a search needs to pass a chunk by unopened. Times are epoch microseconds. */
export interface ChunkHead {
  count: number;
  firstAt: number;
  lastAt: number;
  /** The latest time in the stream's earlier chunks. It passes `firstAt` only when a clock was set back. */
  after: number;
  filter: Uint8Array;
}

/** Consecutive messages of one stream. */
export interface Chunk extends ChunkHead {
  /** `Columns` as JSON, compressed with Brotli. */
  data: Uint8Array;
}

/** Gathers one chunk. */
export class ChunkBuilder {
  count = 0;
  firstAt = Number.POSITIVE_INFINITY;
  lastAt = 0;
  private readonly writer = new ColumnWriter();
  private readonly keys = new KeyFilterBuilder();
  private characters = 0;

  constructor(private readonly after: number) {}

  get isFull(): boolean {
    return this.count >= FULL_AT_MESSAGES || this.characters >= FULL_AT_CHARACTERS;
  }

  /** False for a message that is too big to store. */
  add(message: MessageRecord): boolean {
    const { labels } = this.writer.columns;
    const labelsBefore = labels.length;
    const size = this.writer.add(message, MAX_MESSAGE_CHARACTERS);
    if (size === undefined) return false;
    if (labels.length > labelsBefore) eachLabelKey(message, this.keys.add);
    this.count++;
    this.characters += size;
    this.firstAt = Math.min(this.firstAt, message.at);
    this.lastAt = Math.max(this.lastAt, message.at);
    return true;
  }

  /** Compresses off the main thread. */
  seal(): Promise<Chunk> {
    const { count, firstAt, lastAt, after, keys, writer } = this;
    for (const texts of writer.fieldTexts()) for (const text of texts) if (text !== 0) keys.add(text);
    return compress(
      { count, firstAt, lastAt, after, filter: keys.build() },
      Buffer.from(JSON.stringify(writer.columns)),
    );
  }
}

async function compress(head: ChunkHead, json: Buffer): Promise<Chunk> {
  const params = { [constants.BROTLI_PARAM_QUALITY]: 2, [constants.BROTLI_PARAM_SIZE_HINT]: json.length };
  const chunkSize = Math.min(BIG_PIECES, 64 + (json.length >> 2));
  return { ...head, data: await promisify(brotliCompress)(json, { params, chunkSize }) };
}

/** JSON that holds each name and each value of the chunk's messages. */
export const expandChunk = (data: Uint8Array): Promise<Buffer> =>
  promisify(brotliDecompress)(data, {
    maxOutputLength: MAX_EXPANDED_BYTES,
    chunkSize: Math.min(4 * BIG_PIECES, 1024 + 8 * data.length),
  });

/** One at a time, so that those which a search passes over are never held together. */
export const messagesOfChunk = (expanded: Buffer): Iterable<MessageRecord> =>
  readColumns(JSON.parse(expanded.toString()), MAX_CHUNK_CHARACTERS);
