import type { ItchUdpClientSettings } from "@tarpon/shared/services";
import type { Service, ServiceHost } from "../../services/service.ts";
import { UdpSocket } from "../../transport/index.ts";
import type { Masking } from "../../transport/masking.ts";
import { Feed } from "./feed.ts";
import { itchMasking } from "./masking.ts";
import { type PacketSink, packetStream } from "./packet-stream.ts";
import { ADDED_FIELDS, Packets } from "./packets.ts";
import { Recorder } from "./recorder.ts";

/** Listens to one feed. */
export class ItchUdpClient implements Service {
  readonly neverUnexpected = ADDED_FIELDS;
  readonly secretFields: ReadonlySet<string>;
  private readonly masking: Masking;
  private readonly feed: Feed;
  private readonly sink: PacketSink;
  private socket: UdpSocket | undefined;
  private opening: Promise<void> | undefined;

  constructor(
    private readonly settings: ItchUdpClientSettings,
    private readonly host: ServiceHost,
  ) {
    const peer = `${settings.address}:${settings.port}`;
    const packets = new Packets(settings, host);
    const recorder = new Recorder(packets, host);
    this.secretFields = packets.codec.secretFields;
    this.masking = itchMasking(packets);
    this.feed = new Feed(settings, packets, recorder, host, peer);
    this.sink = {
      packet: (bytes) => this.feed.take(packets.read(bytes)),
      garbled: (bytes, reason) => recorder.garbled(bytes, peer, reason),
      lost() {},
    };
  }

  get connected(): boolean {
    return this.socket !== undefined;
  }

  get whyNotConnected(): string | undefined {
    return this.connected ? undefined : "It was asked to stop listening.";
  }

  get whyRowsMayMiss(): string | undefined {
    return this.socket?.whySilent;
  }

  start(): Promise<void> {
    return this.connect();
  }

  async ready(): Promise<void> {}

  stop(): Promise<void> {
    return this.disconnect();
  }

  connect(): Promise<void> {
    this.opening ??= this.open().catch((error) => {
      this.opening = undefined;
      throw error;
    });
    return this.opening;
  }

  async disconnect(): Promise<void> {
    await this.opening?.catch(() => {});
    const { socket } = this;
    this.socket = this.opening = undefined;
    this.feed.closed(true);
    await socket?.close();
  }

  send(): never {
    throw new Error(`Nothing was sent: ${this.host.name} only listens. An ITCH-Multicast-Server publishes.`);
  }

  private async open(): Promise<void> {
    const { address, port, networkInterface } = this.settings;
    const datagram = (bytes: Buffer) => {
      const packets = packetStream(this.sink);
      packets.push(bytes);
      packets.end();
    };
    this.socket = await UdpSocket.open({ address, port, networkInterface, masking: this.masking, datagram }, this.host);
    this.host.event("INFO", "INFO", `Listening to ${address}:${port} on ${networkInterface}.`);
  }
}
