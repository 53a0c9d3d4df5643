import { viewOf } from "./compound-file.ts";

// BIFF8, the records of an Excel 97-2003 workbook. Reading past the end of one throws RangeError.

const CONTINUE = 0x003c;
const [WIDE, HAS_PHONETICS, HAS_RUNS] = [1, 4, 8];

/** A cursor over a stream of records, which steps into the CONTINUE records that carry on a long one. */
export class Records {
  private readonly view: DataView;
  private at: number;
  private end: number;

  constructor(
    private readonly bytes: Uint8Array,
    start: number,
  ) {
    this.view = viewOf(bytes);
    this.at = this.end = start;
  }

  /** Moves to the next record, and gives its type. */
  next(): number {
    const type = this.view.getUint16(this.end, true);
    this.at = this.end + 4;
    this.end = this.at + this.view.getUint16(this.end + 2, true);
    if (this.end > this.bytes.length) throw new RangeError("a record is cut short");
    return type;
  }

  get remaining(): number {
    return this.end - this.at;
  }

  get hasMore(): boolean {
    return this.remaining > 0 || this.view.getUint16(this.end, true) === CONTINUE;
  }

  u8 = () => this.view.getUint8(this.take(1));
  u16 = () => this.view.getUint16(this.take(2), true);
  u32 = () => this.view.getUint32(this.take(4), true);

  slice(length: number): DataView {
    const start = this.take(length);
    return viewOf(this.bytes.subarray(start, start + length));
  }

  skip(length: number): void {
    let left = length;
    for (; left > this.remaining; this.carryOn()) left -= this.remaining;
    this.at += left;
  }

  /** Each piece of a text that spans records says anew whether its characters take one byte or two. */
  text(length = this.u16()): string {
    let flags = this.u8();
    const trailer = (flags & HAS_RUNS ? this.u16() * 4 : 0) + (flags & HAS_PHONETICS ? this.u32() : 0);
    let text = "";
    for (let left = length; left > 0; ) {
      if (!this.remaining) flags = this.u8();
      const width = flags & WIDE ? 2 : 1;
      const count = Math.min(left, Math.ceil(this.remaining / width));
      const start = count ? this.take(count * width) : this.at;
      const piece = this.bytes.subarray(start, start + count * width);
      text += String.fromCharCode(...(width === 2 ? new Uint16Array(new Uint8Array(piece).buffer) : piece));
      left -= count;
    }
    this.skip(trailer);
    return text;
  }

  private carryOn(): void {
    if (this.next() !== CONTINUE) throw new RangeError("a record ends early");
  }

  private take(length: number): number {
    if (!this.remaining) this.carryOn();
    if (length > this.remaining) throw new RangeError("a record ends early");
    this.at += length;
    return this.at - length;
  }
}

const scratch = new DataView(new ArrayBuffer(8));

/** A number in 32 bits: an integer or the top of a double, and perhaps a hundred times too large. */
export function compactNumber(bits: number): number {
  scratch.setUint32(0, bits & ~3);
  const value = bits & 2 ? bits >> 2 : scratch.getFloat64(0);
  return bits & 1 ? value / 100 : value;
}
