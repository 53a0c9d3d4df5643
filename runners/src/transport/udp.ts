import { createSocket, type Socket } from "node:dgram";
import { lookup as systemLookup } from "node:dns";
import { once } from "node:events";
import { isIPv4, type LookupFunction } from "node:net";
import { networkInterfaces } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import { messageOf } from "@tarpon/shared/problems";
import type { ServiceHost } from "../services/service.ts";
import { dialledHost } from "./dial.ts";
import { describeSocketError } from "./errors.ts";
import type { Masking } from "./masking.ts";
import type { Tap } from "./taps.ts";

export const MAX_DATAGRAM_BYTES = 65_507;
/** A feed comes in bursts, and what the socket cannot hold is lost. The system may grant less. */
const RECEIVE_BUFFER_BYTES = 8 * 1024 * 1024;
/** Node reads 32 datagrams from a socket in each turn of its loop, so a listener in this process drops a faster stream. */
const SENDS_A_TURN = 16;

export interface UdpPeer {
  address: string;
  port: number;
}

export interface UdpOptions {
  /** A multicast group to join, or an address of this machine. Absent, the interface's own. */
  address?: string;
  /** Absent, any free one. */
  port?: number;
  /** By name or address. Loopback when absent; 0.0.0.0 leaves the choice to the system. */
  networkInterface?: string;
  /** Of multicast that is sent. 0, this machine only, when absent. */
  ttl?: number;
  /** Without it, no capture has the datagrams. */
  masking?: Masking;
  datagram?(bytes: Buffer, from: UdpPeer): void;
}

export const isMulticast = (address: string) => isIPv4(address) && Number.parseInt(address, 10) >> 4 === 0b1110;

const describeUdpError = (error: NodeJS.ErrnoException) =>
  error.code === "EINVAL" || error.code === "ENODEV"
    ? "it cannot be reached through that interface; see networkInterface"
    : describeSocketError(error);

export function interfaceAddress(name: string, interfaces = networkInterfaces): string {
  if (isIPv4(name)) return name;
  const all = interfaces();
  const found = Object.hasOwn(all, name) ? all[name]?.find(({ family }) => family === "IPv4") : undefined;
  if (found) return found.address;
  throw new Error(`networkInterface is "${name}", and this machine has no IPv4 interface of that name.`);
}

/** Where datagrams for this host go. Throws a sentence for the user when it is unknown, or the runner refuses it. */
export function resolveUdpPeer(name: string, port: number, { route }: Pick<ServiceHost, "route">): Promise<UdpPeer> {
  const { lookup = systemLookup as LookupFunction, ...routed } = route(dialledHost(name), port);
  return new Promise((resolve, reject) => {
    lookup(routed.host, { family: 4, all: true }, (error, found) => {
      const all = typeof found === "string" ? [found] : (found ?? []).map(({ address }) => address);
      const address = all.find((each) => isIPv4(each));
      if (!error && address) return resolve({ address, port: routed.port });
      reject(
        new Error(`Cannot use ${name}:${port}: ${error ? describeSocketError(error) : "it has no IPv4 address"}.`),
      );
    });
  });
}

/** An IPv4 datagram socket: it listens to an address or a multicast group, sends, or both. */
export class UdpSocket {
  private closing: Promise<void> | undefined;
  private sends = 0;
  /** What each send waits for, which also keeps them in order. */
  private turn: Promise<unknown> = Promise.resolve();

  /** Joining succeeds whether or not a feed is there, so only a datagram shows that it is. For `whyRowsMayMiss`. */
  whySilent: string | undefined;

  private constructor(
    private readonly socket: Socket,
    source: string,
    private readonly tap: Tap | undefined,
  ) {
    this.whySilent = `Nothing has come to ${source}, not even a heartbeat.`;
    socket.once("message", () => {
      this.whySilent = undefined;
    });
  }

  /** Rejects with a sentence for the user. */
  static async open(options: UdpOptions, host: ServiceHost): Promise<UdpSocket> {
    const { port = 0, ttl = 0, masking, datagram } = options;
    const own = interfaceAddress(options.networkInterface ?? "127.0.0.1");
    const given = options.address ?? own;
    const isLocal = isIPv4(given) && !isMulticast(given);
    const address = isLocal ? given : (await resolveUdpPeer(given, port, host)).address;
    const joins = isMulticast(address);
    const socket = createSocket({ type: "udp4", reuseAddr: joins });
    try {
      // Bound to the group, it hears no other group on the same port. Windows cannot bind so, and filters by itself.
      await once(socket.bind(port, joins && process.platform === "win32" ? own : address), "listening");
      if (joins) socket.addMembership(address, own);
      socket.setMulticastInterface(own);
      socket.setMulticastTTL(ttl);
    } catch (error) {
      socket.close();
      const attempt = joins ? `join ${address}:${port} on ${own}` : `open UDP ${address}:${port}`;
      throw new Error(`Cannot ${attempt}: ${describeUdpError(error as Error)}.`, { cause: error });
    }
    widenBuffer(socket);
    socket.on("error", (error) => host.event("WARN", "INFO", `UDP failed: ${describeSocketError(error)}.`));
    const tap = masking && host.taps?.datagrams(socket, masking);
    socket.on("message", (bytes, from) => {
      tap?.received(bytes, bytes.length, from);
      try {
        datagram?.(bytes, from);
      } catch (error) {
        host.event("ERROR", "ERROR", `Tarpon could not handle a datagram: ${messageOf(error)}`);
      }
    });
    return new UdpSocket(socket, `${address}:${port}${joins ? ` on the networkInterface ${own}` : ""}`, tap);
  }

  get port(): number {
    return this.socket.address().port;
  }

  /** Resolves once the system has taken the datagram. `to` comes from `resolveUdpPeer`, or is a datagram's sender. */
  async send(bytes: Uint8Array, to: UdpPeer): Promise<void> {
    if (this.sends && this.sends % SENDS_A_TURN === 0) this.turn = this.turn.then(() => nextTurn());
    this.sends++;
    await this.turn;
    return new Promise((resolve, reject) => {
      const refuse = (why: string) => reject(new Error(`Nothing was sent to ${to.address}:${to.port}: ${why}.`));
      if (this.closing) refuse("the socket is closed");
      else if (bytes.length > MAX_DATAGRAM_BYTES) {
        refuse(`a datagram holds ${MAX_DATAGRAM_BYTES} bytes, and this is ${bytes.length}`);
      } else {
        this.socket.send(bytes, to.port, to.address, (error) => {
          if (error) return refuse(describeUdpError(error));
          this.tap?.sent(bytes, to);
          resolve();
        });
      }
    });
  }

  close(): Promise<void> {
    this.closing ??= new Promise((resolve) => this.socket.close(resolve));
    return this.closing;
  }
}

function widenBuffer(socket: Socket): void {
  for (let size = RECEIVE_BUFFER_BYTES; size > socket.getRecvBufferSize(); size /= 2) {
    try {
      socket.setRecvBufferSize(size);
      return;
    } catch {
      // macOS refuses a size that Linux would cut down.
    }
  }
}
