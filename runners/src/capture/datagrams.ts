import type { Socket } from "node:dgram";
import { networkInterfaces } from "node:os";
import type { Place, SocketWatcher, Tap } from "../transport/taps.ts";
import { LATE_END_MILLIS } from "./connections.ts";
import type { KnownSecrets } from "./known-secrets.ts";
import { MaskedStream } from "./masked-stream.ts";
import { endpointOf, udpRecord } from "./packets.ts";
import { Lane, type Timeline } from "./timeline.ts";

const ANY_ADDRESS = "0.0.0.0";
const MOST_DUE = 256;

/** Where a socket is bound. */
interface Station extends Place {
  /** What another socket that is bound there has heard, and this one has not yet. */
  due: string[];
}

/** The UDP sockets of a capture. A datagram that several of them see is taken from the first. */
export class Datagrams {
  private readonly stations = new Set<Station>();
  private readonly senders = new Set<Station>();
  private readonly addresses = new Set<string>();

  constructor(
    private readonly timeline: Timeline,
    private readonly secrets: KnownSecrets,
    private readonly write: (record: Buffer) => void,
  ) {}

  watcherOf({ masking }: Tap, socket: Socket): SocketWatcher {
    const { timeline, secrets } = this;
    const station: Station = { ...socket.address(), due: [] };
    const local = endpointOf(station);
    const finders = { sent: masking.finder("sent", secrets), received: masking.finder("received", secrets) };
    this.stations.add(station);
    if (station.address === ANY_ADDRESS) {
      for (const own of Object.values(networkInterfaces()).flat()) if (own) this.addresses.add(own.address);
    }
    return {
      crossed: (direction, bytes, peer = station) => {
        if (direction === "sent") this.senders.add(station);
        else if (this.isOwn(peer) || this.wasHeard(station, peer, bytes as Buffer)) return;
        const remote = endpointOf(peer);
        const route = direction === "sent" ? { from: local, to: remote } : { from: remote, to: local };
        const stream = new MaskedStream({ byField: finders[direction], byValue: secrets.finder }, masking);
        const lane = new Lane(stream, (at, masked) => this.write(udpRecord(at, route, masked)));
        lane.hasEnded = true;
        timeline.add(lane, bytes);
      },
      closed: () => {
        this.stations.delete(station);
        setTimeout(() => this.senders.delete(station), LATE_END_MILLIS).unref();
      },
    };
  }

  private isOwn({ address, port }: Place): boolean {
    for (const own of this.senders) {
      if (
        own.port === port &&
        (own.address === address || (own.address === ANY_ADDRESS && this.addresses.has(address)))
      )
        return true;
    }
    return false;
  }

  /** Two listeners to one group each get a copy, and either may lose one. */
  private wasHeard(station: Station, from: Place, bytes: Buffer): boolean {
    const others = [...this.stations].filter(
      (each) => each !== station && each.port === station.port && each.address === station.address,
    );
    if (!others.length && !station.due.length) return false;
    const datagram = `${from.address}:${from.port} ${bytes.toString("latin1")}`;
    const at = station.due.indexOf(datagram);
    if (at >= 0) {
      station.due.splice(0, at + 1);
      return true;
    }
    for (const { due } of others) if (due.push(datagram) > MOST_DUE) due.shift();
    return false;
  }
}
