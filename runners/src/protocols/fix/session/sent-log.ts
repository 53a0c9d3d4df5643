import { promisify } from "node:util";
import { deflateRaw, inflateRaw } from "node:zlib";
import type { ServiceState } from "../../../services/service.ts";

/** Also the longest message that is stored; a longer one can be resent until the service stops. */
export const CHUNK_BYTES = 128 * 1024;
export const MAX_SENT_BYTES = 32 * 1024 * 1024;

interface Chunk {
  id: number;
  numbers: number[];
  messages: string[];
  bytes: number;
  /** Numbers of messages that hold secrets, or are too long, and stay in memory. */
  unstored: Set<number>;
  isSaved: boolean;
}

const newChunk = (id: number): Chunk => ({
  id,
  numbers: [],
  messages: [],
  bytes: 0,
  unstored: new Set(),
  isSaved: false,
});

/** The latest application messages that were sent, in rising order, for resending. Stored as compressed chunks. */
export class SentLog {
  private chunks: Chunk[] = [];
  private bytes = 0;
  private nextId = 0;
  private readonly storedIds = new Set<number>();

  constructor(
    private readonly state: ServiceState,
    private readonly key: string,
  ) {}

  add(number: number, raw: string, holdsSecret: boolean): void {
    let chunk = this.chunks[this.chunks.length - 1];
    if (!chunk || chunk.bytes + raw.length > CHUNK_BYTES) {
      chunk = newChunk(this.nextId++);
      this.chunks.push(chunk);
      while (this.bytes > MAX_SENT_BYTES) this.bytes -= this.chunks.shift()?.bytes ?? this.bytes;
    }
    chunk.numbers.push(number);
    chunk.messages.push(raw);
    chunk.bytes += raw.length;
    chunk.isSaved = false;
    this.bytes += raw.length;
    if (holdsSecret || raw.length > CHUNK_BYTES) chunk.unstored.add(number);
  }

  between(first: number, last: number): [number, string][] {
    return this.chunks
      .filter(({ numbers }) => (numbers[0] ?? 0) <= last && (numbers.at(-1) ?? 0) >= first)
      .flatMap(({ numbers, messages }) => numbers.map((number, at): [number, string] => [number, messages[at] ?? ""]))
      .filter(([number]) => number >= first && number <= last);
  }

  forgetFrom(number: number): void {
    for (const chunk of this.chunks) {
      const at = chunk.numbers.findIndex((kept) => kept >= number);
      if (at < 0) continue;
      chunk.numbers.length = at;
      const freed = chunk.messages.splice(at).reduce((sum, raw) => sum + raw.length, 0);
      chunk.bytes -= freed;
      this.bytes -= freed;
      chunk.isSaved = false;
    }
    this.chunks = this.chunks.filter(({ numbers }) => numbers.length);
  }

  /** Returns whether any chunk was unreadable. */
  async load(ids: number[]): Promise<boolean> {
    const texts = await Promise.all(ids.map((id) => this.state.read(this.keyOf(id))));
    let lost = false;
    for (const [at, id] of ids.entries()) {
      this.storedIds.add(id);
      this.nextId = Math.max(this.nextId, id + 1);
      try {
        const json = await promisify(inflateRaw)(Buffer.from(texts[at] ?? "", "base64"));
        const { numbers, messages } = JSON.parse(json.toString("latin1")) as Pick<Chunk, "numbers" | "messages">;
        const bytes = messages.reduce((sum, raw) => sum + raw.length, 0);
        this.chunks.push({ ...newChunk(id), numbers, messages, bytes, isSaved: true });
        this.bytes += bytes;
      } catch {
        lost = true;
      }
    }
    return lost;
  }

  /** Stores the latest `count` chunks, and returns their ids. */
  async save(count: number): Promise<number[]> {
    const chunks = count ? this.chunks.slice(-count) : [];
    for (const chunk of chunks) {
      if (chunk.isSaved && this.storedIds.has(chunk.id)) continue;
      const isStored = (_: unknown, at: number) => !chunk.unstored.has(chunk.numbers[at] ?? 0);
      const json = JSON.stringify({
        numbers: chunk.numbers.filter(isStored),
        messages: chunk.messages.filter(isStored),
      });
      chunk.isSaved = true;
      try {
        const packed = await promisify(deflateRaw)(Buffer.from(json, "latin1"), { level: 1 });
        await this.state.write(this.keyOf(chunk.id), packed.toString("base64"));
      } catch (error) {
        chunk.isSaved = false;
        throw error;
      }
      this.storedIds.add(chunk.id);
    }
    return chunks.map(({ id }) => id);
  }

  async removeAllBut(ids: number[]): Promise<void> {
    const kept = new Set(ids);
    for (const id of this.storedIds) {
      if (kept.has(id)) continue;
      await this.state.remove(this.keyOf(id));
      this.storedIds.delete(id);
    }
  }

  private keyOf(id: number): string {
    return `${this.key}/sent/${id}`;
  }
}
