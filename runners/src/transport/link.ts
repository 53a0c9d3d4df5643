import type { Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "@tarpon/shared/problems";
import type { CommonSettings } from "@tarpon/shared/services";
import type { ServiceHost } from "../services/service.ts";
import { describeClosing } from "./errors.ts";
import type { Masking } from "./masking.ts";
import type { Tap } from "./taps.ts";

/** How long a closing connection waits for the peer to close its side. */
export const LINGER_MS = 1000;
/** Rows wait while this much is unsent. */
export const CONGESTED_BYTES = 1024 * 1024;
/** A peer that leaves this much unread is dropped. */
export const MAX_UNSENT_BYTES = 256 * 1024 * 1024;

/** A protocol's side of one connection. */
export interface Conversation {
  /** The chunk is the protocol's to keep. */
  data(chunk: Buffer): void;
  /** Called once, after the last data, with a sentence for the user. The place to store half a message. */
  closed(reason: string): void;
}

/** One open TCP or TLS connection. A fault in the protocol's code ends it, and not the process. */
export class Link {
  /** Settles after `Conversation.closed`, with the same reason. */
  readonly closed: Promise<string>;
  private conversation: Conversation | undefined;
  private tap: Tap | undefined;
  private reason: string | undefined;
  private readonly timers = new Set<NodeJS.Timeout>();
  private readonly lastAt = { sent: performance.now(), received: performance.now() };

  /** `peer` is the other side's name; a protocol may give it a better one after a login. */
  constructor(
    private readonly socket: Socket,
    public peer: string,
    converse: (link: Link) => Conversation,
  ) {
    socket.setNoDelay(true);
    socket.on("data", (chunk: Buffer) => {
      this.lastAt.received = performance.now();
      this.tap?.received(chunk);
      this.guarded(() => this.conversation?.data(chunk));
    });
    socket.on("error", (error) => {
      this.reason ??= describeClosing(this.peer, error);
    });
    this.closed = new Promise((resolve) => {
      socket.once("close", () => {
        const reason = this.reason ?? describeClosing(this.peer, undefined);
        this.guarded(() => this.conversation?.closed(reason));
        for (const timer of this.timers) clearTimeout(timer);
        resolve(reason);
      });
    });
    this.guarded(() => {
      this.conversation = converse(this);
    });
  }

  /** Lets a capture have its bytes. Call it as the conversation begins, before anything is written. */
  allowCapture({ taps }: Pick<ServiceHost, "taps">, masking: Masking): void {
    this.tap = taps?.connection(this.socket, masking);
  }

  get isWritable(): boolean {
    return this.socket.writable;
  }

  get isCongested(): boolean {
    return this.socket.writableLength > CONGESTED_BYTES;
  }

  /** False when nothing was written, as the link is closing. Text is one character per byte. */
  write(bytes: Uint8Array | string): boolean {
    if (!this.socket.writable) return false;
    if (this.socket.writableLength > MAX_UNSENT_BYTES) {
      this.destroy(`${this.peer} has stopped reading.`);
      return false;
    }
    this.lastAt.sent = performance.now();
    this.tap?.sent(bytes);
    this.socket.write(bytes, "latin1");
    return true;
  }

  /** Stops reading, as a proxy must while its other side is congested. */
  pause(): void {
    this.socket.pause();
  }

  resume(): void {
    this.socket.resume();
  }

  /** Does the work once, unless the link closes first. Returns the way to call it off. */
  after(milliseconds: number, work: () => void): () => void {
    if (this.socket.destroyed) return () => {};
    const timer = setTimeout(
      () => {
        this.timers.delete(timer);
        this.guarded(work);
      },
      Math.min(milliseconds, 2 ** 31 - 1),
    );
    this.timers.add(timer);
    return () => {
      clearTimeout(timer);
      this.timers.delete(timer);
    };
  }

  /** Does the work each time nothing has been sent, or received, for so long. 0 is never. */
  whenIdle(direction: "sent" | "received", milliseconds: number, work: () => void): void {
    if (milliseconds <= 0) return;
    const check = () => {
      const left = this.lastAt[direction] + milliseconds - performance.now();
      // After a stall of this process, timers run before the bytes that came meanwhile are read.
      this.after(left > 0 ? left : milliseconds, () => setImmediate(() => this.guarded(check)));
      if (left <= 0 && this.isWritable) work();
    };
    check();
  }

  /** Sends what is unsent, and goes on reading until the peer closes too. */
  close(reason = `The connection with ${this.peer} was closed from this side.`): void {
    this.reason ??= reason;
    this.socket.end();
    this.after(LINGER_MS, () => this.socket.destroy());
  }

  destroy(reason = `The connection with ${this.peer} was dropped from this side.`): void {
    this.reason ??= reason;
    this.socket.destroy();
  }

  guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.destroy(`Tarpon could not handle a message of ${this.peer}: ${messageOf(error)}`);
    }
  }
}

/** Waits for a slow reader. Call it before anything is numbered, so that a row which fails here has sent nothing. */
export async function awaitRoom(
  link: Pick<Link, "isCongested" | "isWritable">,
  peer: string,
  { sendMessageTimeout }: Pick<CommonSettings, "sendMessageTimeout">,
): Promise<void> {
  const deadline = Date.now() + sendMessageTimeout;
  while (link.isCongested && link.isWritable) {
    if (Date.now() >= deadline) {
      throw new Error(
        `Nothing was sent: ${peer} is not reading, and sendMessageTimeout (${sendMessageTimeout} ms) is over.`,
      );
    }
    await sleep(2);
  }
}
