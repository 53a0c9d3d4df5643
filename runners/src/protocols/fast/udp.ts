import type { Message } from "@tarpon/shared/message";
import type { FastUdpClientSettings, FastUdpServerSettings } from "@tarpon/shared/services";
import type { Service, ServiceHost, Traffic } from "../../services/service.ts";
import { resolveUdpPeer, type UdpPeer, UdpSocket } from "../../transport/index.ts";
import type { Masking } from "../../transport/masking.ts";
import { NEVER_UNEXPECTED, SECRET_FIELDS } from "./decoder.ts";
import { loadSchema } from "./load-schema.ts";
import { fastMasking } from "./masking.ts";
import { Receiver } from "./receiver.ts";
import type { Schema } from "./schema.ts";
import { Sender } from "./sender.ts";

export class FastUdpClient implements Service {
  readonly secretFields = SECRET_FIELDS;
  readonly neverUnexpected = NEVER_UNEXPECTED;
  private readonly schema: Schema;
  private socket: UdpSocket | undefined;

  constructor(
    private readonly settings: FastUdpClientSettings,
    private readonly host: ServiceHost,
  ) {
    this.schema = loadSchema(settings, host);
  }

  get connected(): boolean {
    return this.socket !== undefined;
  }

  async connect(): Promise<void> {
    const { schema, settings, host } = this;
    const { address, port, networkInterface, resetContextAfterEachUdpPacket: resets } = settings;
    const receiver = new Receiver(schema, settings, host, `${address}:${port}`, !resets);
    function datagram(bytes: Buffer) {
      if (resets) receiver.reset();
      receiver.datagram(bytes);
    }
    const masking = fastMasking(schema, settings, { received: receiver.context });
    this.socket ??= await UdpSocket.open({ address, port, networkInterface, masking, datagram }, host);
  }

  get whyRowsMayMiss(): string | undefined {
    return this.socket?.whySilent;
  }

  async disconnect(): Promise<void> {
    await this.socket?.close();
    this.socket = undefined;
  }

  start = () => this.connect();
  ready = async () => {};
  stop = () => this.disconnect();

  send(): never {
    throw new Error(`Nothing was sent: ${this.host.name} only listens.`);
  }
}

export class FastUdpServer implements Service {
  readonly secretFields = SECRET_FIELDS;
  private readonly sender: Sender;
  private readonly masking: Masking;
  private open: { socket: UdpSocket; to: UdpPeer } | undefined;
  /** Datagrams leave in the order in which they were encoded. */
  private sending: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly settings: FastUdpServerSettings,
    private readonly host: ServiceHost,
  ) {
    const schema = loadSchema(settings, host);
    this.sender = new Sender(schema, settings);
    this.masking = fastMasking(schema, settings, { sent: this.sender.mirror });
  }

  get connected(): boolean {
    return this.open !== undefined;
  }

  async start(): Promise<void> {
    const { address, port, networkInterface, multicastTtl: ttl } = this.settings;
    const to = await resolveUdpPeer(address, port, this.host);
    this.open = { to, socket: await UdpSocket.open({ networkInterface, ttl, masking: this.masking }, this.host) };
  }

  ready = async () => {};

  async stop(): Promise<void> {
    await this.open?.socket.close();
    this.open = undefined;
  }

  send(message: Message): Promise<Traffic> {
    const sent = this.sending.then(() => this.publish(message));
    this.sending = sent.catch(() => {});
    return sent;
  }

  private async publish(message: Message): Promise<Traffic> {
    const { open, sender, settings, host } = this;
    if (!open) throw new Error(`Nothing was sent: ${host.name} is stopped.`);
    if (settings.resetContextAfterEachUdpPacket) sender.reset();
    const { bytes, traffic } = sender.prepare(message, `${settings.address}:${settings.port}`);
    await open.socket.send(bytes, open.to).catch((error) => {
      sender.takeBack();
      throw error;
    });
    host.traffic(traffic);
    return traffic;
  }
}
