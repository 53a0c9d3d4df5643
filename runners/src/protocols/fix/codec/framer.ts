import { FieldWalker } from "./field-walker.ts";

export interface FrameSink {
  /** `swallowed`: the frame before it claimed these bytes, so an engine that trusts BodyLength would have lost it. */
  frame(raw: string, swallowed: boolean): void;
  garbled(bytes: string, reason: string): void;
}

const START = Buffer.from("8=FIX");
const [SOH, EQUALS, ZERO, ONE, NINE] = [1, 61, 48, 49, 57];
const LONGEST_BEGIN_STRING = 16;
const LONGEST_LENGTH = 12;
/** `10=000|` */
const TRAILER_LENGTH = 7;
const LONGEST_NOISE = 64 * 1024;
/** How many times over the received bytes may be searched for messages that hide within broken ones. */
const RESCANS = 16;
const NOTHING = Buffer.alloc(0);
const [INCOMPLETE, MALFORMED] = [-1, -2];

/** Cuts a byte stream into messages. Every byte comes out once, in order: in a frame, or as garbled with the reason. */
export class Framer {
  private pending: Buffer = NOTHING;
  private pendingLength = 0;
  private walker: FieldWalker | undefined;
  private lastWasOverlong = false;
  /** How many calls of `nudge` the first pending byte has waited through. */
  private nudges = 0;
  /** How much of the pending noise is known to hold no start of a message. */
  private noiseSearched = 0;
  /** Bytes that may still be read again. It keeps the work linear, however the heads of broken messages nest. */
  private rescanAllowance = 0;
  // Set by `readHead`.
  private bodyLength = 0;

  constructor(
    private readonly sink: FrameSink,
    private readonly maxBytes: number,
    /** Data tag to length tag. */
    private readonly lengthTags: ReadonlyMap<number, number>,
  ) {}

  get buffered(): number {
    return this.pendingLength;
  }

  /** What has come of the next message, lent until the next call. */
  get unread(): Buffer {
    return this.pending.subarray(0, this.pendingLength);
  }

  /** Keeps no hold on `chunk`. */
  push(chunk: Buffer, length = chunk.length): void {
    this.rescanAllowance = Math.min(this.rescanAllowance + length * RESCANS, this.maxBytes * RESCANS);
    if (!this.pendingLength) {
      const used = this.cutAll(chunk, length, false);
      if (used < length) this.append(chunk, used, length);
      return;
    }
    this.append(chunk, 0, length);
    this.cutPending(false);
  }

  /** Call it now and then: bytes that are known to be bad are given up, rather than held until their end is found. */
  nudge(): void {
    if (this.pendingLength && ++this.nudges > 1) this.cutPending(false);
  }

  /** No more bytes will come. */
  end(): void {
    this.cutPending(true);
  }

  private append(chunk: Buffer, start: number, end: number): void {
    const needed = this.pendingLength + end - start;
    if (needed > this.pending.length) {
      const larger = Buffer.allocUnsafeSlow(Math.max(needed * 2, 4096));
      this.pending.copy(larger, 0, 0, this.pendingLength);
      this.pending = larger;
    }
    this.pendingLength += chunk.copy(this.pending, this.pendingLength, start, end);
  }

  private cutPending(isLast: boolean): void {
    const used = this.cutAll(this.pending, this.pendingLength, isLast);
    if (!used) return;
    this.pending.copyWithin(0, used, this.pendingLength);
    this.pendingLength -= used;
    if (!this.pendingLength && this.pending.length > LONGEST_NOISE) this.pending = NOTHING;
  }

  private cutAll(bytes: Buffer, length: number, isLast: boolean): number {
    let at = 0;
    while (at < length) {
      const end = this.cut(bytes, at, length, isLast);
      if (end === INCOMPLETE) break;
      at = end;
      this.walker = undefined;
      this.nudges = this.noiseSearched = 0;
    }
    return at;
  }

  /** Hands over what starts at `start` and returns its end. */
  private cut(bytes: Buffer, start: number, length: number, isLast: boolean): number {
    if (!startsFrame(bytes, start, length)) {
      return this.cutNoise(
        bytes,
        start,
        length,
        isLast,
        "These bytes are not part of a message that starts with 8=FIX.",
      );
    }
    const body = this.readHead(bytes, start, length);
    if (body === INCOMPLETE) return isLast ? this.refuse(bytes, start, length, CUT_SHORT) : INCOMPLETE;
    if (body === MALFORMED) {
      return this.cutBroken(bytes, start, length, isLast, "BodyLength(9) is not the second field, or not a number.");
    }
    const trailer = body + this.bodyLength;
    const end = trailer + TRAILER_LENGTH;
    if (end - start > this.maxBytes) {
      const reason = `BodyLength(9) is ${this.bodyLength}, and maxMessageSize allows ${this.maxBytes} bytes in all.`;
      return this.cutBroken(bytes, start, length, isLast, reason);
    }
    const claimed = end <= length ? checksumAt(bytes, trailer) : -1;
    if (claimed < 0) return this.cutDoubtful(bytes, start, length, isLast, body);
    let sum = 0;
    for (let at = start; at < trailer; at++) sum += bytes[at] as number;
    if (sum % 256 !== claimed) {
      // A wrong length can end just where a later message does.
      const ownEnd = this.mayRescan(end - start) ? this.walk(bytes, start, end).end : -1;
      if (ownEnd >= 0 && start + ownEnd < end) return this.cutDoubtful(bytes, start, length, isLast, body);
      const [given, right] = [claimed, sum % 256].map((number) => String(number).padStart(3, "0"));
      return this.refuse(bytes, start, end, `CheckSum(10) is ${given}, and should be ${right}.`);
    }
    const swallowed = this.lastWasOverlong;
    this.lastWasOverlong = false;
    this.sink.frame(bytes.toString("latin1", start, end), swallowed);
    return end;
  }

  /** Returns where the body starts. */
  private readHead(bytes: Buffer, start: number, length: number): number {
    let at = start + START.length;
    for (; at < length && bytes[at] !== SOH; at++) if (at - start > LONGEST_BEGIN_STRING) return MALFORMED;
    if (at + 3 >= length) return INCOMPLETE;
    if (bytes[at + 1] !== NINE || bytes[at + 2] !== EQUALS) return MALFORMED;
    const firstDigit = at + 3;
    let bodyLength = 0;
    for (at = firstDigit; at < length && bytes[at] !== SOH; at++) {
      const digit = (bytes[at] as number) - ZERO;
      if (digit < 0 || digit > 9 || at - firstDigit >= LONGEST_LENGTH) return MALFORMED;
      bodyLength = bodyLength * 10 + digit;
    }
    this.bodyLength = bodyLength;
    if (at === length) return INCOMPLETE;
    return at === firstDigit ? MALFORMED : at + 1;
  }

  /** Either not all here yet, or of a wrong length. Its fields tell which, without waiting for bytes that may never come. */
  private cutDoubtful(bytes: Buffer, start: number, length: number, isLast: boolean, body: number): number {
    const { bodyLength } = this;
    const trailer = body + bodyLength;
    const walker = this.walk(bytes, start, length);
    if (walker.end < 0) {
      if (trailer + TRAILER_LENGTH > length && !isLast) return INCOMPLETE;
      const reason = trailer + TRAILER_LENGTH > length ? CUT_SHORT : `BodyLength(9) is ${bodyLength}, which is wrong.`;
      return this.cutBroken(bytes, start, length, isLast, reason);
    }
    const actual = start + walker.checksumAt - body;
    let reason = `BodyLength(9) is ${bodyLength}, and should be ${actual}.`;
    if (walker.checksumAt < 0) reason = "The message has no CheckSum(10): the next one starts within it.";
    else if (actual === bodyLength) reason = "CheckSum(10) is not three digits.";
    const end = this.refuse(bytes, start, start + walker.end, reason);
    this.lastWasOverlong = trailer >= end;
    return end;
  }

  /** Skips by fields where it can, so that a message inside a data field is not taken for a real one. */
  private cutBroken(bytes: Buffer, start: number, length: number, isLast: boolean, reason: string): number {
    const { end } = this.walk(bytes, start, length);
    if (end >= 0) return this.refuse(bytes, start, start + end, reason);
    const givesUp = isLast || this.nudges > 1 || length - start > this.maxBytes;
    if (!givesUp) return INCOMPLETE;
    if (!this.mayRescan(length - start)) return this.refuse(bytes, start, length, reason);
    return this.cutNoise(bytes, start, length, isLast, reason);
  }

  private mayRescan(bytes: number): boolean {
    if (bytes > this.rescanAllowance) return false;
    this.rescanAllowance -= bytes;
    return true;
  }

  private cutNoise(bytes: Buffer, start: number, length: number, isLast: boolean, reason: string): number {
    const next = bytes.subarray(0, length).indexOf(START, start + Math.max(1, this.noiseSearched));
    if (next >= 0) return this.refuse(bytes, start, next, reason);
    if (isLast) return this.refuse(bytes, start, length, reason);
    this.noiseSearched = length - start - START.length;
    if (this.nudges < 2 && length - start < Math.min(LONGEST_NOISE, this.maxBytes)) return INCOMPLETE;
    // The last bytes may be the first of a message.
    let end = Math.max(start + 1, length - START.length + 1);
    while (end < length && !startsFrame(bytes, end, length)) end++;
    return this.refuse(bytes, start, end, reason);
  }

  private walk(bytes: Buffer, start: number, length: number): FieldWalker {
    this.walker ??= new FieldWalker(this.lengthTags, START);
    this.walker.advance(bytes.subarray(start, length));
    return this.walker;
  }

  private refuse(bytes: Buffer, start: number, end: number, reason: string): number {
    this.lastWasOverlong = false;
    this.sink.garbled(bytes.toString("latin1", start, end), reason);
    return end;
  }
}

const CUT_SHORT = "The connection closed in the middle of this message.";

/** As far as the bytes go. */
function startsFrame(bytes: Buffer, start: number, length: number): boolean {
  for (let at = 0; at < START.length && start + at < length; at++) if (bytes[start + at] !== START[at]) return false;
  return true;
}

/** The number in a well-formed CheckSum(10) field, or -1. */
function checksumAt(bytes: Buffer, at: number): number {
  if (bytes[at - 1] !== SOH || bytes[at] !== ONE || bytes[at + 1] !== ZERO || bytes[at + 2] !== EQUALS) return -1;
  let sum = 0;
  for (let place = at + 3; place < at + 6; place++) {
    const digit = (bytes[place] as number) - ZERO;
    if (digit < 0 || digit > 9) return -1;
    sum = sum * 10 + digit;
  }
  return bytes[at + 6] === SOH ? sum : -1;
}
