import { Tag } from "./tags.ts";

const [SOH, EQUALS, ZERO] = [1, 61, 48];

const withDigit = (number: number, byte: number) =>
  byte >= ZERO && byte <= ZERO + 9 ? number * 10 + byte - ZERO : Number.NaN;

/** Finds where a message ends by its fields alone, paying no heed to BodyLength(9). Looks at each byte once. */
export class FieldWalker {
  /** Where the message ends; -1 until that is known. */
  end = -1;
  /** Where its CheckSum(10) starts; -1 when the next message began first. */
  checksumAt = -1;
  private at = 0;
  private fieldStart = 0;
  private inValue = false;
  private tag = 0;
  private value = 0;
  private previous = { start: 0, tag: 0, value: 0 };

  constructor(
    private readonly lengthTags: ReadonlyMap<number, number>,
    private readonly frameStart: Buffer,
  ) {}

  /** `bytes` starts with the message, and is longer at each call. */
  advance(bytes: Buffer): void {
    while (this.end < 0 && this.at < bytes.length) {
      const byte = bytes[this.at++] as number;
      if (byte === SOH) this.endField();
      else if (this.inValue) this.value = withDigit(this.value, byte);
      else if (byte === EQUALS) this.startValue(bytes);
      else this.tag = withDigit(this.tag, byte);
    }
  }

  private startValue(bytes: Buffer): void {
    const { previous } = this;
    this.inValue = true;
    if (this.tag === Tag.BodyLength) {
      const next = bytes.subarray(previous.start, this.fieldStart).lastIndexOf(this.frameStart);
      if (next >= 0 && previous.start + next > 0) this.end = previous.start + next;
    } else if (this.lengthTags.get(this.tag) === previous.tag && previous.value > 0) {
      this.at += previous.value;
    }
  }

  private endField(): void {
    if (this.inValue && this.tag === Tag.CheckSum) {
      this.checksumAt = this.fieldStart;
      this.end = this.at;
    }
    this.previous = { start: this.fieldStart, tag: this.tag, value: this.value };
    this.fieldStart = this.at;
    this.inValue = false;
    this.tag = this.value = 0;
  }
}
