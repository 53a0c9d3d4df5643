const encoder = new TextEncoder();

/** An enum because the bundler inlines its values, which it does not do for constants. */
enum Ascii {
  SOH = 0x01,
  SPACE = 0x20,
  QUOTE = 0x22,
  COMMA = 0x2c,
  ZERO = 0x30,
  COLON = 0x3a,
  OPEN_ARRAY = 0x5b,
  BACKSLASH = 0x5c,
  CLOSE_ARRAY = 0x5d,
  LETTER_U = 0x75,
  OPEN_OBJECT = 0x7b,
  CLOSE_OBJECT = 0x7d,
  LAST = 0x7f,
}

/** `\u0001` is the longest form of a code unit. */
const MAX_BYTES_PER_UNIT = 6;
const MAX_WHOLE_DIGITS = 16;
/** Beyond this, the native encoder is the quicker. */
const LONG_TEXT = 2048;

/**
 * The items of a JSON array, in UTF-8: for plain data, the very bytes that `JSON.stringify` would give. That call was
 * the largest cost of a busy run. Writing straight to a reused buffer takes less time and leaves no garbage.
 */
export class JsonList {
  count = 0;
  length = 0;
  private buffer = new Uint8Array(16_384);

  add(record: object): void {
    const { length } = this;
    try {
      if (this.count > 0) this.byte(Ascii.COMMA);
      this.value(record);
      this.count++;
    } catch (error) {
      // Half a record would make its whole part unreadable.
      this.length = length;
      throw error;
    }
  }

  /** Valid until the next `add`. */
  take(): Uint8Array {
    const bytes = this.buffer.subarray(0, this.length);
    this.count = this.length = 0;
    return bytes;
  }

  private value(value: unknown): void {
    if (typeof value === "string") this.string(value);
    else if (Number.isSafeInteger(value) && (value as number) >= 0) this.wholeNumber(value as number);
    else if (typeof value !== "object" || value === null) this.literal(value);
    else if (Array.isArray(value)) this.array(value);
    else this.object(value as Record<string, unknown>);
  }

  private array(items: unknown[]): void {
    this.byte(Ascii.OPEN_ARRAY);
    for (let index = 0; index < items.length; index++) {
      if (index > 0) this.byte(Ascii.COMMA);
      this.value(items[index]);
    }
    this.byte(Ascii.CLOSE_ARRAY);
  }

  private object(members: Record<string, unknown>): void {
    this.byte(Ascii.OPEN_OBJECT);
    const start = this.length;
    for (const name in members) {
      const member = members[name];
      if (member === undefined) continue;
      if (this.length > start) this.byte(Ascii.COMMA);
      this.string(name);
      this.byte(Ascii.COLON);
      this.value(member);
    }
    this.byte(Ascii.CLOSE_OBJECT);
  }

  /** The engine prints a number beyond 32 bits, such as a time in microseconds, by a slow general route. */
  private wholeNumber(value: number): void {
    const buffer = this.reserve(MAX_WHOLE_DIGITS);
    for (let power = 10; power <= value; power *= 10) this.length++;
    let at = this.length++;
    let rest = value;
    do {
      const tens = Math.floor(rest / 10);
      buffer[at--] = Ascii.ZERO + (rest - tens * 10);
      rest = tens;
    } while (rest > 0);
  }

  private literal(value: unknown): void {
    const text = typeof value === "boolean" || Number.isFinite(value) ? `${value}` : JSON.stringify(value ?? null);
    for (let at = 0; at < text.length; at++) this.byte(text.charCodeAt(at));
  }

  private string(text: string): void {
    if (text.length <= LONG_TEXT && this.simpleString(text)) return;
    const json = JSON.stringify(text);
    const rest = this.reserve(json.length * 3).subarray(this.length);
    this.length += encoder.encodeInto(json, rest).written;
  }

  /** Writes text of printable ASCII and FIX's separator. For any other text it writes nothing, and gives false. */
  private simpleString(text: string): boolean {
    const buffer = this.reserve(text.length * MAX_BYTES_PER_UNIT + 2);
    let end = this.length;
    buffer[end++] = Ascii.QUOTE;
    for (let at = 0; at < text.length; at++) {
      const unit = text.charCodeAt(at);
      if (unit >= Ascii.SPACE && unit <= Ascii.LAST && unit !== Ascii.QUOTE && unit !== Ascii.BACKSLASH)
        buffer[end++] = unit;
      else if (unit === Ascii.SOH) {
        buffer[end++] = Ascii.BACKSLASH;
        buffer[end++] = Ascii.LETTER_U;
        buffer[end++] = buffer[end++] = buffer[end++] = Ascii.ZERO;
        buffer[end++] = Ascii.ZERO + Ascii.SOH;
      } else return false;
    }
    buffer[end++] = Ascii.QUOTE;
    this.length = end;
    return true;
  }

  private byte(byte: number): void {
    this.reserve(1)[this.length++] = byte;
  }

  private reserve(bytes: number): Uint8Array {
    if (this.length + bytes > this.buffer.length) this.grow(this.length + bytes);
    return this.buffer;
  }

  private grow(needed: number): void {
    const larger = new Uint8Array(Math.max(needed, this.buffer.length * 2));
    larger.set(this.buffer.subarray(0, this.length));
    this.buffer = larger;
  }
}
