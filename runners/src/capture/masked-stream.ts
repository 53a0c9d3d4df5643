import { type Finder, MASK_BYTE, type Masking, type Mender, type Stretch } from "../transport/masking.ts";

/** How much of what has left a finder can look back at. */
const CONTEXT_BYTES = 256;
const STOP_BIT = 0x80;
const NOTHING = Buffer.alloc(0);

interface Search {
  find: Finder;
  judged: number;
}

/** One direction of a connection. Bytes go in as they crossed, and come out masked once every finder has judged them. */
export class MaskedStream {
  private original = NOTHING;
  private masked = NOTHING;
  private offset = 0;
  private readonly byField: Search;
  private readonly byValue: Search;
  private pace: Stretch["pace"] = "more";
  private readonly mend: Mender | undefined;
  private final = 0;
  private taken = 0;

  constructor(
    finders: { byField: Finder | undefined; byValue: Finder },
    private readonly masking: Pick<Masking, "mender" | "hasStopBits" | "isDelimited">,
  ) {
    this.byField = { find: finders.byField ?? (({ bytes }) => bytes.length), judged: 0 };
    this.byValue = { find: finders.byValue, judged: 0 };
    this.mend = masking.mender?.();
  }

  /** Hides the secret fields. `settle` must follow. */
  push(bytes: Buffer, pace: Stretch["pace"]): void {
    this.dropTaken();
    this.original = Buffer.concat([this.original, bytes]);
    this.masked = Buffer.concat([this.masked, bytes]);
    this.pace = pace === "lull" && this.masking.isDelimited ? "more" : pace;
    this.search(this.byField);
  }

  /** Hides the known passwords. It is a step of its own, since another stream's `push` may come upon one. */
  settle(): void {
    const { original, masked, offset, pace } = this;
    this.search(this.byValue);
    const to = Math.min(original.length, this.byField.judged, this.byValue.judged);
    this.final = this.mend?.({ original, masked, offset, from: this.final, to, isLast: pace === "end" }) ?? to;
  }

  /** Undefined while any of them may still turn out to be a secret. */
  take(length: number): Buffer | undefined {
    if (this.taken + length > this.final) return undefined;
    this.taken += length;
    return this.masked.subarray(this.taken - length, this.taken);
  }

  private search(search: Search): void {
    search.judged = search.find({ bytes: this.original, from: search.judged, pace: this.pace, hide: this.hide });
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
    this.byField.judged -= dropped;
    this.byValue.judged -= dropped;
  }
}
