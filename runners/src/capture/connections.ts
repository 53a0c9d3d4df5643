import type { Socket } from "node:net";
import type { Direction } from "../transport/masking.ts";
import type { SocketWatcher, Tap } from "../transport/taps.ts";
import type { KnownSecrets } from "./known-secrets.ts";
import { MaskedStream } from "./masked-stream.ts";
import { endpointOf, keyOf } from "./packets.ts";
import { otherSide, type Side, TcpFlow } from "./tcp-flow.ts";
import { Lane, type Timeline } from "./timeline.ts";

/** One end may close before the other, in this process too, has heard that it opened. */
export const LATE_END_MILLIS = 5000;

interface Connection {
  flow: TcpFlow;
  /** The ends that are the run's own sockets. */
  ends: Partial<Record<Side, Record<Direction, Lane>>>;
  isReset: boolean;
}

/** A socket that was reset at once no longer knows its peer. */
function endpointsOf({ localAddress, localPort = 0, remoteAddress, remotePort = 0 }: Socket) {
  const local = endpointOf({ address: localAddress ?? remoteAddress ?? "0.0.0.0", port: localPort });
  const remote = remoteAddress
    ? endpointOf({ address: remoteAddress, port: remotePort })
    : { address: Buffer.alloc(local.address.length), port: remotePort };
  return { local, remote };
}

/** The TCP connections of a capture. Where both ends are the run's, each byte is taken from the end that sent it. */
export class Connections {
  private readonly unpaired = new Map<string, Connection>();

  constructor(
    private readonly timeline: Timeline,
    private readonly secrets: KnownSecrets,
    private readonly write: (record: Buffer) => void,
  ) {}

  /** For connections that were already up, call `catchUp` once all of them have their watchers. */
  watcherOf({ masking, lastSent }: Tap, socket: Socket, side: Side, isNew: boolean) {
    const { timeline, secrets } = this;
    const peer = otherSide(side);
    const { connection, forget } = this.connectionOf(socket, side, isNew);
    const { flow, ends } = connection;
    const senderOf = (direction: Direction) => (direction === "sent" ? side : peer);
    function laneOf(direction: Direction) {
      const stream = new MaskedStream(
        { byField: masking.finder(direction, secrets), byValue: secrets.finder },
        masking,
      );
      return new Lane(stream, (at, bytes) => flow.send(at, senderOf(direction), bytes));
    }
    const lanes = { sent: laneOf("sent"), received: laneOf("received") };
    ends[side] = lanes;
    const isTaken = (direction: Direction) => !lanes[direction].hasEnded && (direction === "sent" || !ends[peer]);

    const watcher: Required<SocketWatcher> = {
      crossed(direction, bytes) {
        if (isTaken(direction)) timeline.add(lanes[direction], bytes);
      },
      ended(direction) {
        if (!isTaken(direction)) return;
        lanes[direction].hasEnded = true;
        timeline.mark((at) => flow.finish(at, senderOf(direction)));
      },
      reset() {
        if (connection.isReset) return;
        connection.isReset = true;
        for (const { sent, received } of Object.values(ends)) sent.hasEnded = received.hasEnded = true;
        timeline.mark((at) => flow.reset(at, peer));
      },
      closed() {
        watcher.ended("sent");
        lanes.received.hasEnded = true;
        forget();
      },
    };

    function catchUp() {
      if (lastSent.length) timeline.add(lanes.sent, lastSent, false);
      const unread = masking.unread?.();
      if (unread?.length) watcher.crossed("received", unread);
    }
    return { watcher, catchUp };
  }

  private connectionOf(socket: Socket, side: Side, isNew: boolean) {
    const { local, remote } = endpointsOf(socket);
    const [client, server] = side === "client" ? [local, remote] : [remote, local];
    const key = `${keyOf(client)} ${keyOf(server)}`;
    const begun = this.unpaired.get(key);
    if (begun && !begun.ends[side]) {
      this.unpaired.delete(key);
      return { connection: begun, forget() {} };
    }
    const connection: Connection = { flow: new TcpFlow(client, server, this.write), ends: {}, isReset: false };
    this.unpaired.set(key, connection);
    if (isNew) this.timeline.mark((at) => connection.flow.open(at));
    const drop = () => this.unpaired.get(key) === connection && this.unpaired.delete(key);
    return { connection, forget: () => void setTimeout(drop, LATE_END_MILLIS).unref() };
  }
}
