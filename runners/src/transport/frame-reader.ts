const NOTHING = Buffer.alloc(0);

export interface Framing {
  /** How many bytes it takes to tell a frame's size. */
  headerBytes: number;
  /** The whole size of the frame that starts at `at`, within the protocol's limit; or why none can start there. */
  sizeAt(bytes: Buffer, at: number): number | string;
  frame(bytes: Buffer): void;
  /** Bytes that are no frame. After `sizeAt` has refused some, all that follow come here too: close the link. */
  garbled(bytes: Buffer, reason: string): void;
}

/** Cuts a stream into frames that state their own size. */
export class FrameReader {
  private parts: Buffer[] = [];
  private held = 0;
  private needed = 0;
  private isLost = false;

  constructor(private readonly framing: Framing) {}

  /** What has come of the next frame. */
  get unread(): Buffer {
    return Buffer.concat(this.parts);
  }

  push(chunk: Buffer): void {
    const { framing } = this;
    if (this.isLost) {
      framing.garbled(chunk, "These bytes came after the framing was lost.");
      return;
    }
    this.parts.push(chunk);
    this.held += chunk.length;
    if (this.held < this.needed) return;
    const bytes = this.take();
    let at = 0;
    while (bytes.length - at >= framing.headerBytes) {
      const size = framing.sizeAt(bytes, at);
      if (typeof size === "string" || size < framing.headerBytes) {
        this.isLost = true;
        const reason = typeof size === "string" ? size : `A length of ${size} bytes is less than the header's.`;
        framing.garbled(bytes.subarray(at), reason);
        return;
      }
      if (at + size > bytes.length) {
        this.needed = size;
        break;
      }
      framing.frame(bytes.subarray(at, at + size));
      at += size;
    }
    this.held = bytes.length - at;
    if (this.held) this.parts.push(bytes.subarray(at));
  }

  /** The stream is over: half a frame is garbled. */
  end(): void {
    const { held, needed } = this;
    const size = needed
      ? `${held} of its ${needed} bytes`
      : `${held} of its header's ${this.framing.headerBytes} bytes`;
    if (held) this.framing.garbled(this.take(), `The connection ended within a message, after ${size}.`);
  }

  private take(): Buffer {
    const { parts } = this;
    [this.parts, this.held, this.needed] = [[], 0, 0];
    return parts.length > 1 ? Buffer.concat(parts) : (parts[0] ?? NOTHING);
  }
}
