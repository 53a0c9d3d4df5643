import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";
import type { MessageRecord } from "../report/model.ts";

export const CHUNK_FORMAT = 1;
/** Leaves room in DynamoDB's 400 KB item for the keys and the names beside the data. */
export const MAX_CHUNK_BYTES = 340 * 1024;
const MAX_LABEL_BYTES = 16 * 1024;
const MAX_EXPANDED_BYTES = 256 * 1024 * 1024;

/** Consecutive messages as gzipped JSON, with what a search needs to pass them by unopened. */
export interface Chunk {
  count: number;
  firstAt: number;
  lastAt: number;
  /** Absent when too many to list: the chunk may then hold any. */
  services?: string[];
  names?: string[];
  data: Uint8Array;
}

function labels(all: string[]): string[] | undefined {
  const distinct = [...new Set(all)];
  return Buffer.byteLength(JSON.stringify(distinct)) > MAX_LABEL_BYTES ? undefined : distinct;
}

/** Keeps the order. A message that fits no chunk even alone is returned in `oversized`. */
export async function packChunks(messages: MessageRecord[]): Promise<{ chunks: Chunk[]; oversized: MessageRecord[] }> {
  if (messages.length === 0) return { chunks: [], oversized: [] };
  const data = await promisify(gzip)(JSON.stringify(messages));
  if (data.length <= MAX_CHUNK_BYTES) {
    const chunk = {
      count: messages.length,
      firstAt: messages.reduce((least, { at }) => Math.min(least, at), Number.POSITIVE_INFINITY),
      lastAt: messages.reduce((most, { at }) => Math.max(most, at), 0),
      services: labels(messages.map(({ service }) => service)),
      names: labels(messages.map(({ name }) => name)),
      data,
    };
    return { chunks: [chunk], oversized: [] };
  }
  if (messages.length === 1) return { chunks: [], oversized: messages };
  const middle = messages.length >> 1;
  const [first, second] = [await packChunks(messages.slice(0, middle)), await packChunks(messages.slice(middle))];
  return { chunks: [...first.chunks, ...second.chunks], oversized: [...first.oversized, ...second.oversized] };
}

export async function unpackChunk({ data }: Pick<Chunk, "data">): Promise<MessageRecord[]> {
  return JSON.parse((await promisify(gunzip)(data, { maxOutputLength: MAX_EXPANDED_BYTES })).toString());
}
