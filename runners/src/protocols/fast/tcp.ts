import type { Message } from "@tarpon/shared/message";
import type { FastReceivingSettings, FastTcpClientSettings, FastTcpServerSettings } from "@tarpon/shared/services";
import type { Service, ServiceHost, Traffic } from "../../services/service.ts";
import { awaitRoom, type Conversation, type Link, TcpClient, TcpServer } from "../../transport/index.ts";
import { NEVER_UNEXPECTED, SECRET_FIELDS } from "./decoder.ts";
import { loadSchema } from "./load-schema.ts";
import { fastMasking } from "./masking.ts";
import { Receiver } from "./receiver.ts";
import type { Schema } from "./schema.ts";
import { Sender } from "./sender.ts";

/** Each connection, and each direction of it, has previous values of its own. */
class Streams {
  private readonly schema: Schema;
  private readonly senders = new WeakMap<Link, Sender>();

  constructor(
    private readonly settings: FastReceivingSettings,
    private readonly host: ServiceHost,
  ) {
    this.schema = loadSchema(settings, host);
  }

  converse = (link: Link): Conversation => {
    const receiver = new Receiver(this.schema, this.settings, this.host, link.peer);
    const sender = new Sender(this.schema, this.settings);
    this.senders.set(link, sender);
    const masking = fastMasking(this.schema, this.settings, { sent: sender.mirror, received: receiver.context });
    link.allowCapture(this.host, { ...masking, unread: () => receiver.unread });
    return {
      data(chunk) {
        const fault = receiver.push(chunk);
        if (fault) link.close(`What ${link.peer} sends cannot be followed. ${fault}`);
      },
      closed: () => receiver.end(),
    };
  };

  /** To all of the links, or to none. */
  send(message: Message, links: readonly Link[]): Traffic {
    const prepared: [Link, Sender, ReturnType<Sender["prepare"]>][] = [];
    try {
      for (const link of links) {
        const sender = this.senders.get(link);
        if (sender && link.isWritable) prepared.push([link, sender, sender.prepare(message, link.peer)]);
      }
    } catch (error) {
      for (const [, sender] of prepared) sender.takeBack();
      throw error;
    }
    for (const [link, , { bytes, traffic }] of prepared) {
      link.write(bytes);
      this.host.traffic(traffic);
    }
    if (!prepared[0]) throw new Error(`Nothing was sent: ${this.host.name} has no connection.`);
    return prepared[0][2].traffic;
  }
}

export class FastTcpClient implements Service {
  readonly secretFields = SECRET_FIELDS;
  readonly neverUnexpected = NEVER_UNEXPECTED;
  private readonly streams: Streams;
  private readonly tcp: TcpClient;

  constructor(
    private readonly settings: FastTcpClientSettings,
    host: ServiceHost,
  ) {
    const { address, port } = settings;
    this.streams = new Streams(settings, host);
    this.tcp = new TcpClient({ host: address, port, settings, converse: this.streams.converse }, host);
  }

  get connected(): boolean {
    return this.tcp.connected;
  }

  get whyNotConnected(): string | undefined {
    return this.tcp.whyNotConnected;
  }

  get whyRowsMayMiss(): string | undefined {
    return this.tcp.whyRowsMayMiss;
  }

  async start(): Promise<void> {
    if (this.settings.autoconnect) await this.tcp.connect();
  }

  async ready(): Promise<void> {
    if (this.settings.autoconnect) await this.tcp.ready();
  }

  stop = () => this.tcp.disconnect();
  connect = () => this.tcp.connect();
  disconnect = (force: boolean) => this.tcp.disconnect(force);

  async send(message: Message): Promise<Traffic> {
    return this.streams.send(message, [await this.tcp.linkToSendOn()]);
  }
}

export class FastTcpServer implements Service {
  readonly secretFields = SECRET_FIELDS;
  readonly neverUnexpected = NEVER_UNEXPECTED;
  private readonly streams: Streams;
  private readonly server: TcpServer;

  constructor(
    private readonly settings: FastTcpServerSettings,
    host: ServiceHost,
  ) {
    const { address, port } = settings;
    this.streams = new Streams(settings, host);
    this.server = new TcpServer({ address, port, settings, converse: this.streams.converse }, host);
  }

  get connected(): boolean {
    return this.server.links.size > 0;
  }

  start = () => this.server.start();
  ready = async () => {};
  stop = () => this.server.stop();
  disconnect = (force: boolean) => this.server.disconnect(force);

  async send(message: Message): Promise<Traffic> {
    for (const link of this.server.links) await awaitRoom(link, link.peer, this.settings);
    return this.streams.send(message, [...this.server.links]);
  }
}
