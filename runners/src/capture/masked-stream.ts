import { type Finder, MASK_BYTE, type Masking, type Mender, type Stretch } from "../transport/masking.ts";

/** How much of what has left a finder can look back at. */
const CONTEXT_BYTES = 256;
const STOP_BIT = 0x80;
const NOTHING = Buffer.alloc(0);

/** One direction of a connection. Bytes go in as they crossed, and come out masked once every finder has judged them. */
export class MaskedStream {
  private original = NOTHING;
  private masked = NOTHING;
  private offset = 0;
  private readonly searches: { find: Finder; judged: number }[];
  private readonly mend: Mender | undefined;
  private final = 0;
  private taken = 0;

  constructor(
    finders: readonly (Finder | undefined)[],
    private readonly masking: Pick<Masking, "mender" | "hasStopBits">,
  ) {
    this.searches = finders.flatMap((find) => (find ? { find, judged: 0 } : []));
    this.mend = masking.mender?.();
  }

  push(bytes: Buffer, pace: Stretch["pace"]): void {
    this.dropTaken();
    this.original = Buffer.concat([this.original, bytes]);
    this.masked = Buffer.concat([this.masked, bytes]);
    const { original, masked, offset } = this;
    let to = original.length;
    for (const search of this.searches) {
      search.judged = search.find({ bytes: original, from: search.judged, pace, hide: this.hide });
      to = Math.min(to, search.judged);
    }
    this.final = this.mend?.({ original, masked, offset, from: this.final, to, isLast: pace === "end" }) ?? to;
  }

  /** Undefined while any of them may still turn out to be a secret. */
  take(length: number): Buffer | undefined {
    if (this.taken + length > this.final) return undefined;
    this.taken += length;
    return this.masked.subarray(this.taken - length, this.taken);
  }

  private readonly hide = (start: number, end: number): void => {
    const kept = this.masking.hasStopBits ? STOP_BIT : 0;
    for (let at = Math.max(start, this.final); at < Math.min(end, this.masked.length); at++) {
      this.masked[at] = MASK_BYTE | ((this.original[at] as number) & kept);
    }
  };

  private dropTaken(): void {
    const dropped = Math.max(0, this.taken - CONTEXT_BYTES);
    this.original = this.original.subarray(dropped);
    this.masked = this.masked.subarray(dropped);
    this.offset += dropped;
    this.final -= dropped;
    this.taken -= dropped;
    for (const search of this.searches) search.judged -= dropped;
  }
}
