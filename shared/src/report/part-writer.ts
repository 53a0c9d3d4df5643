import { messageOf } from "../problems/index.ts";
import { type Codec, portableGzip } from "./bytes.ts";
import type { RunEvent, RunListener } from "./model.ts";
import { PartBuilder } from "./part-builder.ts";
import {
  INDEX_KEY,
  type IndexEntry,
  PARTS_FORMAT,
  type PartHead,
  type PartInfo,
  partKey,
  type ReportStore,
  RUN_KEY,
  type RunEntry,
} from "./parts.ts";

/** A part is closed by the record that takes it past this size, before compression. */
export const PART_BYTES = 1 << 20;
/** The longest that a record waits in memory, and so the most of a slow case that a crash can lose. */
export const PART_DELAY_MS = 5000;

export interface PartWriterOptions {
  /** On Node, `fastGzip` of `@tarpon/runners/report` costs a fraction of the portable default. */
  gzip?: Codec;
  partBytes?: number;
}

/** Writes a run to a store as it goes. Parts compress side by side, but are put one at a time, in order. */
export class ReportPartWriter implements RunListener {
  private readonly gzip: Codec;
  private readonly partBytes: number;
  private readonly builder = new PartBuilder();
  private readonly index: PartInfo[] = [];
  private testCase: PartHead["case"];
  private timer?: ReturnType<typeof setTimeout>;
  private writing = Promise.resolve();
  private failure?: Error;
  private finished = false;

  constructor(
    private readonly store: Pick<ReportStore, "put">,
    { gzip = portableGzip, partBytes = PART_BYTES }: PartWriterOptions = {},
  ) {
    this.gzip = gzip;
    this.partBytes = partBytes;
  }

  onEvent(event: RunEvent): void {
    // Services go on talking after the run, and the index is written by then.
    if (this.finished) return;
    switch (event.type) {
      case "action":
        this.builder.addAction(event.action);
        this.closeSoon();
        break;
      case "message":
        this.builder.addMessage(event.message);
        this.closeSoon();
        break;
      case "service":
        this.builder.addServiceEvent(event.event);
        this.closeSoon();
        break;
      case "runStarted":
        this.writeJson(RUN_KEY, { format: PARTS_FORMAT, run: event.run, labels: event.labels, servers: event.servers });
        break;
      case "caseStarted":
        this.closeIfUsed();
        this.testCase = event.case;
        this.closeSoon();
        break;
      case "caseFinished":
        this.testCase = event.case;
        this.closePart();
        this.testCase = undefined;
        break;
      case "runFinished":
        this.finished = true;
        if (this.timer) this.closePart();
        this.writeJson(INDEX_KEY, { format: PARTS_FORMAT, parts: this.index });
        break;
    }
  }

  /** Rejects if a write has failed since the last call. Later parts are still written. */
  async settle(): Promise<void> {
    this.closeIfUsed();
    await this.writing;
    const { failure } = this;
    this.failure = undefined;
    if (failure) throw failure;
  }

  private closeSoon(): void {
    if (this.builder.size >= this.partBytes) this.closePart();
    else this.timer ??= setTimeout(() => this.closePart(), PART_DELAY_MS);
  }

  private closeIfUsed(): void {
    if (this.builder.size > 0) this.closePart();
  }

  private closePart(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const { info, bytes } = this.builder.take(this.index.length + 1, this.testCase);
    this.index.push(info);
    this.write(partKey(info.number), bytes);
  }

  private writeJson(key: string, entry: RunEntry | IndexEntry): void {
    this.write(key, new TextEncoder().encode(JSON.stringify(entry)));
  }

  private write(key: string, bytes: Uint8Array): void {
    const earlier = this.writing;
    this.writing = Promise.all([this.gzip(bytes), earlier])
      .then(([compressed]) => this.store.put(key, compressed))
      .catch((cause) => {
        this.failure ??= new Error(`The report could not be saved: ${messageOf(cause)}`, { cause });
        return earlier;
      });
  }
}
