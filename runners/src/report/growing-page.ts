import { closeSync, openSync, readSync, writeSync } from "node:fs";
import { htmlClosing, htmlEntryTags, htmlOpening, type ReportStore, type RunSummary } from "@tarpon/shared/report";

/**
 * report.html as the store of its own parts. It needs no scratch files, and a run that is killed leaves a page that
 * opens. Writes are small and synchronous: quicker than a trip through the thread pool, and never interleaved.
 */
export class GrowingPage implements ReportStore {
  private readonly file: number;
  private readonly places = new Map<string, { start: number; length: number }>();
  private size = 0;

  constructor(path: string) {
    this.file = openSync(path, "w+");
    this.append(htmlOpening());
  }

  async put(key: string, bytes: Uint8Array): Promise<void> {
    const [before, after] = htmlEntryTags(key);
    const base64 = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64");
    const start = this.size + before.length;
    this.append(before + base64 + after);
    this.places.set(key, { start, length: base64.length });
  }

  async get(key: string): Promise<Uint8Array | undefined> {
    const place = this.places.get(key);
    if (!place) return undefined;
    const base64 = Buffer.allocUnsafe(place.length);
    const length = readSync(this.file, base64, 0, place.length, place.start);
    return Buffer.from(base64.toString("latin1", 0, length), "base64");
  }

  finish(summary: RunSummary): void {
    this.append(htmlClosing(summary));
  }

  close(): void {
    closeSync(this.file);
  }

  /** After a failed write, the next one overwrites what it left. */
  private append(text: string): void {
    const bytes = Buffer.from(text);
    for (let done = 0; done < bytes.length; ) {
      done += writeSync(this.file, bytes, done, bytes.length - done, this.size + done);
    }
    this.size += bytes.length;
  }
}
