import type { Socket } from "node:net";
import { messageOf } from "@tarpon/shared/problems";
import { CONGESTED_BYTES, LINGER_MS, MAX_UNSENT_BYTES } from "../../../transport/link.ts";
import type { Tap, Taps } from "../../../transport/taps.ts";
import type { Codec } from "../codec/codec.ts";
import type { Framer } from "../codec/framer.ts";
import { fixMasking } from "../codec/masking.ts";
import type { WireMessage } from "../codec/wire-message.ts";
import type { Link } from "../session/context.ts";

export interface Receiver {
  message(message: WireMessage, swallowed: boolean): void;
  garbled(bytes: string, reason: string): void;
  tick(): void;
  /** Called once, after the last message. */
  closed(error: NodeJS.ErrnoException | undefined): void;
}

const TICK_MS = 100;
const TICKS_PER_NUDGE = 5;

/** A socket that carries FIX: frames what comes in, and beats time for the session. */
export class Connection implements Link {
  readonly closed: Promise<void>;
  private readonly framer: Framer;
  private error: NodeJS.ErrnoException | undefined;
  private tap: Tap | undefined;
  private ticks = 0;
  private closingSince: number | undefined;
  private barrier: Promise<void> | undefined;
  private held = "";
  /** What `receiveLimit` has not let through yet. */
  private unread: Buffer = Buffer.alloc(0);

  /** `receiveLimit` is in bytes a second; 0 is no limit. */
  constructor(
    private readonly socket: Socket,
    private readonly codec: Codec,
    private readonly receiveLimit: number,
    private readonly receiver: Receiver,
  ) {
    this.framer = codec.framer({
      frame(raw, swallowed) {
        const message = codec.decode(raw);
        if (typeof message === "string") receiver.garbled(raw, message);
        else receiver.message(message, swallowed);
      },
      garbled: (bytes, reason) => receiver.garbled(bytes, reason),
    });
    const timer = setInterval(() => this.guarded(() => this.tick()), TICK_MS);
    socket.setNoDelay(true);
    socket.on("data", (chunk: Buffer) => this.read(chunk, chunk.length));
    socket.on("error", (error) => {
      this.error ??= error;
    });
    this.closed = new Promise((resolve) => {
      socket.once("close", () => {
        clearInterval(timer);
        this.guarded(() => {
          this.framer.push(this.unread);
          this.framer.end();
        });
        resolve();
        receiver.closed(this.error);
      });
    });
  }

  /** Call it once the connection is open. */
  allowCapture(taps: Taps | undefined): void {
    const unread = () => Buffer.concat([this.framer.unread, this.unread]);
    this.tap = taps?.connection(this.socket, fixMasking(this.codec, unread));
  }

  /** Takes bytes from the socket, and keeps no hold on the buffer. */
  read(chunk: Buffer, length: number): void {
    this.tap?.received(chunk, length);
    if (this.receiveLimit) {
      this.unread = Buffer.concat([this.unread, chunk.subarray(0, length)]);
      this.socket.pause();
      return;
    }
    try {
      this.framer.push(chunk, length);
    } catch (error) {
      this.fail(error);
    }
  }

  /** A fault of ours ends this connection, and not the process with every other one. */
  guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.fail(error);
    }
  }

  private fail(error: unknown): void {
    this.error ??= new Error(`Tarpon could not handle a message: ${messageOf(error)}`, { cause: error });
    this.socket.destroy();
  }

  private tick(): void {
    this.ticks++;
    if (this.closingSince !== undefined && (this.ticks - this.closingSince) * TICK_MS > LINGER_MS) this.destroy();
    if (this.receiveLimit) this.readSlowly();
    else if (this.ticks % TICKS_PER_NUDGE === 0) this.framer.nudge();
    this.receiver.tick();
  }

  private readSlowly(): void {
    const allowedBy = (ticks: number) => Math.floor((ticks * TICK_MS * this.receiveLimit) / 1000);
    const portion = this.unread.subarray(0, allowedBy(this.ticks) - allowedBy(this.ticks - 1));
    this.unread = this.unread.subarray(portion.length);
    this.framer.push(portion);
    if (!this.unread.length) this.socket.resume();
  }

  get isWritable(): boolean {
    return this.socket.writable && this.closingSince === undefined;
  }

  get isCongested(): boolean {
    return this.socket.writableLength + this.held.length > CONGESTED_BYTES;
  }

  /** Settles once nothing is held back. */
  get released(): Promise<void> | undefined {
    return this.barrier;
  }

  write(bytes: string): void {
    if (this.barrier) this.held += bytes;
    else if (this.socket.writable) {
      const hasRoom = this.socket.write(bytes, "latin1") || this.socket.writableLength <= MAX_UNSENT_BYTES;
      this.tap?.sent(bytes);
      if (!hasRoom) this.socket.destroy(new Error("the other side has stopped reading"));
    }
  }

  holdUntil(barrier: Promise<void>): void {
    const release = barrier.then(() => {
      if (this.barrier !== release) return;
      const { held } = this;
      [this.barrier, this.held] = [undefined, ""];
      this.write(held);
      if (this.closingSince !== undefined) this.socket.end();
    });
    this.barrier = release;
  }

  close(): void {
    this.closingSince ??= this.ticks;
    if (this.socket.connecting) this.destroy();
    else if (!this.barrier) this.socket.end();
  }

  destroy(): void {
    this.socket.destroy();
  }
}
