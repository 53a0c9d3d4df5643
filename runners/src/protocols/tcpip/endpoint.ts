import type { Message } from "@tarpon/shared/message";
import type { TcpipSettings } from "@tarpon/shared/services";
import type { Service, ServiceHost, Traffic } from "../../services/service.ts";
import type { Conversation, Link } from "../../transport/index.ts";
import { NEVER_UNEXPECTED } from "../fix/common.ts";
import { FixStreamCodec } from "./codecs/fix-codec.ts";
import { NUDGE_MS } from "./codecs/fix-wire.ts";
import { JsonStreamCodec } from "./codecs/json-codec.ts";
import type { Outgoing, Stream, StreamCodec } from "./codecs/stream-codec.ts";
import { throttled } from "./throttle.ts";

/** What the TCP/IP client and server have in common: a codec on each connection, and no session. */
export abstract class Endpoint implements Service {
  readonly codec: StreamCodec;
  readonly secretFields: ReadonlySet<string>;
  readonly neverUnexpected = NEVER_UNEXPECTED;
  private readonly streams = new WeakMap<Link, Stream>();

  constructor(
    protected readonly settings: TcpipSettings,
    protected readonly host: ServiceHost,
  ) {
    this.codec =
      settings.codecClassName === "FIXCodec"
        ? new FixStreamCodec(host.dictionary, settings)
        : new JsonStreamCodec(settings.maxMessageSize);
    this.secretFields = this.codec.secretFields;
  }

  abstract readonly connected: boolean;
  abstract start(): Promise<void>;
  abstract ready(): Promise<void>;
  abstract stop(): Promise<void>;
  abstract disconnect(force: boolean): Promise<void>;
  /** At least one, each with room. Throws a sentence for the user when there is none. */
  protected abstract linksToSendOn(): Promise<Link[]>;

  adaptFilter(filter: Message): Message {
    return this.codec.adaptFilter(filter);
  }

  async send(message: Message): Promise<Traffic> {
    const [traffic] = await this.sendAll([message]);
    return traffic as Traffic;
  }

  /** In one write. If any cannot be encoded, none is sent. */
  async sendAll(messages: Message[]): Promise<Traffic[]> {
    const encoded = messages.map((message) => this.codec.encode(message));
    return this.write((stream) => encoded.map((outgoing) => stream?.stamp?.(outgoing) ?? outgoing));
  }

  async sendBytes(bytes: string): Promise<Traffic> {
    const [traffic] = await this.write(() => [this.codec.verbatim(bytes)]);
    return traffic as Traffic;
  }

  private async write(outgoingFor: (stream: Stream | undefined) => Outgoing[]): Promise<Traffic[]> {
    const sent: Traffic[][] = [];
    for (const link of await this.linksToSendOn()) {
      const outgoing = outgoingFor(this.streams.get(link));
      if (!link.write(outgoing.map(({ bytes }) => bytes).join(""))) continue;
      const traffic = outgoing.map(({ record }): Traffic => ({ ...record, direction: "sent", peer: link.peer }));
      for (const each of traffic) this.host.traffic(each);
      sent.push(traffic);
    }
    if (!sent[0]) throw new Error("Nothing was sent: the connection has closed.");
    return sent[0];
  }

  protected converse(link: Link): Conversation {
    const { idleTimeout, receiveLimit } = this.settings;
    const stream = this.codec.open({
      receive: (record) => {
        const loss = record.rejected === undefined ? undefined : { reason: record.rejected };
        this.host.traffic({ ...record, loss, direction: "received", peer: link.peer });
      },
      drop: (reason) => link.destroy(reason),
    });
    this.streams.set(link, stream);
    link.whenIdle("received", NUDGE_MS, () => stream.nudge?.());
    link.whenIdle("sent", idleTimeout * 60_000, () =>
      link.close(`Nothing was sent for idleTimeout (${idleTimeout} min).`),
    );
    const conversation = { data: (chunk: Buffer) => stream.push(chunk), closed: () => stream.end() };
    const slowed = receiveLimit ? throttled(link, receiveLimit, conversation) : undefined;
    const unread = () => Buffer.concat([stream.masking.unread?.(), slowed?.held].flatMap((bytes) => bytes ?? []));
    link.allowCapture(this.host, { ...stream.masking, unread });
    return slowed ?? conversation;
  }
}
