import type { Socket as DatagramSocket } from "node:dgram";
import type { Socket } from "node:net";
import type { Direction, Masking } from "./masking.ts";

export interface Place {
  address: string;
  port: number;
}

/** Text is one character per byte. A buffer is lent only for the call. */
export type Bytes = Uint8Array | string;

export interface SocketWatcher {
  /** `peer` comes with a datagram. */
  crossed(direction: Direction, bytes: Bytes, peer?: Place): void;
  /** One side will send no more. */
  ended?(direction: Direction): void;
  /** The other side has reset the connection. */
  reset?(): void;
  closed(): void;
}

const RESETS = new Set(["ECONNRESET", "EPIPE"]);

/** The place where a capture can watch one open socket. Unwatched, it does next to nothing. */
export class Tap {
  watchers: readonly SocketWatcher[] = [];
  /** Kept only where it may end within a secret. */
  lastSent: Bytes = "";

  constructor(
    readonly socket: Socket | DatagramSocket,
    readonly role: "client" | "server",
    readonly masking: Masking,
  ) {}

  sent(bytes: Bytes, to?: Place): void {
    if (this.masking.sendsFragments) this.lastSent = bytes;
    for (const watcher of this.watchers) watcher.crossed("sent", bytes, to);
  }

  received(bytes: Buffer, length = bytes.length, from?: Place): void {
    for (const watcher of this.watchers) watcher.crossed("received", bytes.subarray(0, length), from);
  }

  /** Returns the way to stop. */
  watch(watcher: SocketWatcher): () => void {
    this.watchers = [...this.watchers, watcher];
    return () => {
      this.watchers = this.watchers.filter((each) => each !== watcher);
    };
  }

  tell(news: (watcher: SocketWatcher) => void): void {
    for (const watcher of this.watchers) news(watcher);
  }
}

/** Sockets that a listener accepted, as against those that were dialled. */
export const acceptedSockets = new WeakSet<Socket>();

/** One service's open sockets. */
export class Taps {
  readonly open = new Set<Tap>();
  private readonly listeners = new Set<(tap: Tap) => void>();

  /** Call it once the connection is open, before anything is read or written. */
  connection(socket: Socket, masking: Masking): Tap {
    const tap = new Tap(socket, acceptedSockets.has(socket) ? "server" : "client", masking);
    socket.once("finish", () => tap.tell((watcher) => watcher.ended?.("sent")));
    socket.once("end", () => tap.tell((watcher) => watcher.ended?.("received")));
    socket.on("error", ({ code = "" }: NodeJS.ErrnoException) => {
      if (RESETS.has(code)) tap.tell((watcher) => watcher.reset?.());
    });
    socket.once("close", () => this.remove(tap));
    return this.add(tap);
  }

  datagrams(socket: DatagramSocket, masking: Masking): Tap {
    const tap = new Tap(socket, "client", masking);
    socket.once("close", () => this.remove(tap));
    return this.add(tap);
  }

  /** Returns the way to stop listening. */
  onOpen(listener: (tap: Tap) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  private add(tap: Tap): Tap {
    this.open.add(tap);
    for (const listener of this.listeners) listener(tap);
    return tap;
  }

  private remove(tap: Tap): void {
    this.open.delete(tap);
    tap.tell((watcher) => watcher.closed());
  }
}
