import type { Message } from "@tarpon/shared/message";
import { messageOf } from "@tarpon/shared/problems";
import type { ItchServerSettings } from "@tarpon/shared/services";
import type { Service, ServiceHost, Traffic } from "../../services/service.ts";
import { type Link, resolveUdpPeer, TcpServer, type UdpPeer, UdpSocket } from "../../transport/index.ts";
import { itchMasking } from "./masking.ts";
import { ADDED_FIELDS, groupAskedBy, Packets, sequenceAskedBy, UNIT_HEADER } from "./packets.ts";
import { Recorder } from "./recorder.ts";
import { ReplayCache } from "./replay-cache.ts";
import { ReplaySession } from "./replay-session.ts";

const nameOf = (feeds: UdpPeer[]) => feeds.map(({ address, port }) => `${address}:${port}`).join(", ");

/** Publishes rows on one or two feeds, and replays them over TCP. */
export class ItchServer implements Service {
  readonly neverUnexpected = ADDED_FIELDS;
  readonly secretFields: ReadonlySet<string>;
  private readonly packets: Packets;
  private readonly recorder: Recorder;
  private readonly cache: ReplayCache;
  private readonly replays: TcpServer;
  private readonly ownGroup: number;
  /** By market data group. */
  private readonly nextNumbers = new Map<number, number>();
  private feeds: UdpPeer[] = [];
  private socket: UdpSocket | undefined;
  private pulse: NodeJS.Timeout | undefined;
  private warned: string | undefined;

  constructor(
    private readonly settings: ItchServerSettings,
    private readonly host: ServiceHost,
  ) {
    this.ownGroup = settings.marketDataGroup & 0xff;
    this.nextNumbers.set(this.ownGroup, 1);
    this.packets = new Packets(settings, host);
    this.secretFields = this.packets.codec.secretFields;
    this.recorder = new Recorder(this.packets, host);
    this.cache = new ReplayCache(settings.cacheSize, this.ownGroup);
    const context = { settings, host, packets: this.packets, recorder: this.recorder, cache: this.cache };
    const converse = (link: Link) => new ReplaySession(link, context);
    this.replays = new TcpServer({ address: settings.tcpAddress, port: settings.tcpPort, settings, converse }, host);
  }

  get connected(): boolean {
    return this.replays.links.size > 0;
  }

  async start(): Promise<void> {
    const { host } = this;
    const { primaryAddress, primaryPort, secondaryAddress = primaryAddress, secondaryPort } = this.settings;
    const { networkInterface, multicastTtl: ttl, heartbeatInterval } = this.settings;
    this.feeds = [await resolveUdpPeer(primaryAddress, primaryPort, host)];
    if (secondaryPort) this.feeds.push(await resolveUdpPeer(secondaryAddress, secondaryPort, host));
    this.socket = await UdpSocket.open({ networkInterface, ttl, masking: itchMasking(this.packets) }, host);
    await this.replays.start();
    host.event("INFO", "INFO", `Publishing to ${nameOf(this.feeds)} through ${networkInterface}.`);
    if (!heartbeatInterval) return;
    // The first tells a client that is listening already that the numbers start again.
    await this.beat();
    this.pulse = setInterval(() => void this.beat(), heartbeatInterval * 1000);
  }

  async ready(): Promise<void> {}

  async stop(): Promise<void> {
    clearInterval(this.pulse);
    await Promise.all([this.socket?.close(), this.replays.stop()]);
  }

  disconnect(force: boolean): Promise<void> {
    return this.replays.disconnect(force);
  }

  async send(message: Message): Promise<Traffic> {
    const group = groupAskedBy(message) ?? this.ownGroup;
    const next = this.nextNumbers.get(group) ?? 1;
    const place = { group, sequence: sequenceAskedBy(message) ?? next };
    const packet = this.packets.write(message, place);
    const isEmpty = message.name === UNIT_HEADER;
    this.nextNumbers.set(group, Math.max(next, place.sequence + (isEmpty ? 0 : 1)));
    const { reached, failure } = await this.publish(packet);
    if (!reached.length) throw new Error(failure);
    if (!isEmpty) this.cache.add(place, packet);
    const traffic = this.recorder.sent(packet, nameOf(reached));
    if (failure) throw new Error(`${failure} It did go to ${nameOf(reached)}.`);
    return traffic;
  }

  private async publish(packet: Buffer): Promise<{ reached: UdpPeer[]; failure: string | undefined }> {
    const { socket, feeds } = this;
    if (!socket) return { reached: [], failure: `Nothing was sent: ${this.host.name} is not running.` };
    const failures = await Promise.all(feeds.map((feed) => socket.send(packet, feed).then(() => undefined, messageOf)));
    return { reached: feeds.filter((_, index) => !failures[index]), failure: failures.find(Boolean) };
  }

  private async beat(): Promise<void> {
    for (const [group, next] of this.nextNumbers) {
      const packet = this.packets.write(undefined, { group, sequence: next });
      const { reached, failure } = await this.publish(packet);
      if (reached.length && this.settings.storeHeartbeat) this.recorder.sent(packet, nameOf(reached));
      if (failure && failure !== this.warned) this.host.event("WARN", "INFO", `A heartbeat failed. ${failure}`);
      this.warned = failure;
    }
  }
}
