import { promisify } from "node:util";
import { brotliCompress, brotliDecompress, constants } from "node:zlib";
import { eachKey } from "../query/index.ts";
import type { MessageRecord } from "../report/model.ts";
import { KeyFilterBuilder } from "./key-filter.ts";

export const CHUNK_FORMAT = 2;
/** Of a message's JSON, which holds its fields and its raw bytes. */
export const MAX_MESSAGE_CHARACTERS = 32 * 1024 * 1024;

const FULL_AT_MESSAGES = 2000;
const FULL_AT_CHARACTERS = 2 * 1024 * 1024;
/** A character takes at most three bytes. A tenant's runner is not trusted to keep to that. */
const MAX_EXPANDED_BYTES = 4 * (MAX_MESSAGE_CHARACTERS + FULL_AT_CHARACTERS);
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
  /** Brotli of lines of JSON: the steps from each time to the next, then a `Line` for each message. */
  data: Uint8Array;
}

type Line = [
  id: number,
  service: string,
  direction: MessageRecord["direction"],
  from: string,
  to: string,
  admin: boolean,
  namespace: string,
  name: string,
  fields: MessageRecord["fields"],
  raw: string,
  rejected: string | null,
];

function lineOf({ id, service, direction, from, to, admin, namespace, name, fields, raw, rejected }: MessageRecord) {
  const line: Line = [id, service, direction, from, to, admin, namespace, name, fields, raw, rejected ?? null];
  return raw.length > MAX_MESSAGE_CHARACTERS ? undefined : JSON.stringify(line);
}

export function messageOfLine(line: string, at: number): MessageRecord {
  const [id, service, direction, from, to, admin, namespace, name, fields, raw, rejected]: Line = JSON.parse(line);
  const message: MessageRecord = { id, at, service, direction, from, to, admin, namespace, name, fields, raw };
  if (rejected !== null) message.rejected = rejected;
  return message;
}

/** Gathers one chunk. It keeps text, and no message. */
export class ChunkBuilder {
  firstAt = Number.POSITIVE_INFINITY;
  lastAt = 0;
  private readonly lines: string[] = [];
  private readonly steps: number[] = [];
  private readonly keys = new KeyFilterBuilder();
  private previousAt = 0;
  private characters = 0;

  constructor(private readonly after: number) {}

  get count(): number {
    return this.lines.length;
  }

  get isFull(): boolean {
    return this.count >= FULL_AT_MESSAGES || this.characters >= FULL_AT_CHARACTERS;
  }

  /** False for a message that is too big to store. */
  add(message: MessageRecord): boolean {
    const line = lineOf(message);
    if (line === undefined || line.length > MAX_MESSAGE_CHARACTERS) return false;
    const { at } = message;
    eachKey(message, this.keys.add);
    this.lines.push(line);
    this.characters += line.length;
    this.steps.push(at - this.previousAt);
    this.previousAt = at;
    this.firstAt = Math.min(this.firstAt, at);
    this.lastAt = Math.max(this.lastAt, at);
    return true;
  }

  /** Compresses off the main thread. */
  seal(): Promise<Chunk> {
    const { count, firstAt, lastAt, after } = this;
    const head = { count, firstAt, lastAt, after, filter: this.keys.build() };
    const text = Buffer.from([JSON.stringify(this.steps), ...this.lines].join("\n"));
    const params = { [constants.BROTLI_PARAM_QUALITY]: 3, [constants.BROTLI_PARAM_SIZE_HINT]: text.length };
    const chunkSize = Math.min(BIG_PIECES, 64 + text.length);
    return promisify(brotliCompress)(text, { params, chunkSize }).then((data) => ({ ...head, data }));
  }
}

export const expandChunk = (data: Uint8Array): Promise<Buffer> =>
  promisify(brotliDecompress)(data, {
    maxOutputLength: MAX_EXPANDED_BYTES,
    chunkSize: Math.min(4 * BIG_PIECES, 1024 + 24 * data.length),
  });

/** Each message's time, and its line for `messageOfLine`. */
export function splitChunk(expanded: Buffer): { times: number[]; lines: string[] } {
  const [steps = "", ...lines] = expanded.toString().split("\n");
  const times: number[] = [];
  for (const step of JSON.parse(steps)) times.push((times.at(-1) ?? 0) + step);
  if (times.length !== lines.length) throw new Error("The chunk's times do not fit its messages.");
  return { times, lines };
}
