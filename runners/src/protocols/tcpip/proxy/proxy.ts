import type { Socket } from "node:net";
import type { SecureContextOptions } from "node:tls";
import { MapMessage } from "@tarpon/shared/message";
import type { FixProxySettings, ProxyRule } from "@tarpon/shared/services";
import type { Service, ServiceHost } from "../../../services/service.ts";
import {
  type Conversation,
  describeSocketError,
  dialledHost,
  Link,
  openSocket,
  TcpServer,
  tlsOptions,
} from "../../../transport/index.ts";
import type { Codec } from "../../fix/codec/codec.ts";
import { fixMasking } from "../../fix/codec/masking.ts";
import { Tag } from "../../fix/codec/tags.ts";
import { NEVER_UNEXPECTED } from "../../fix/common.ts";
import { Recorder } from "../../fix/session/recorder.ts";
import { bareFixCodec, NUDGE_MS } from "../codecs/fix-wire.ts";
import { loadRules, type RuleSettings } from "./load-rules.ts";
import { rewrite } from "./rewrite.ts";

const CONGESTION_POLL_MS = 2;

/** Gives each client a connection of its own to the host, and passes their messages both ways through the rules. */
export class FixProxy implements Service {
  readonly secretFields: ReadonlySet<string>;
  readonly neverUnexpected = NEVER_UNEXPECTED;
  private readonly codec: Codec;
  private readonly recorder: Recorder;
  private readonly tls: SecureContextOptions | undefined;
  private readonly tcp: TcpServer;
  /** The connections to the host, open or on their way. */
  private readonly sockets = new Set<Socket>();
  private rules: readonly ProxyRule[] = [];

  constructor(
    private readonly settings: FixProxySettings,
    private readonly host: ServiceHost,
  ) {
    this.codec = bareFixCodec(host.dictionary, settings);
    this.secretFields = this.codec.secrets.fields;
    this.recorder = new Recorder(host, this.codec, { receivable: true, silent: false });
    this.tls = tlsOptions(settings, host);
    const place = { address: settings.listenAddress, port: settings.listenPort };
    const converse = (client: Link) => this.welcome(client);
    this.tcp = new TcpServer({ ...place, settings: { ...settings, useSSL: false }, converse }, host);
  }

  get connected(): boolean {
    return [...this.tcp.links].some(({ isWritable }) => isWritable);
  }

  async start(): Promise<void> {
    const { host, port, listenAddress, listenPort } = this.settings;
    if (port === listenPort && [dialledHost(listenAddress), "localhost"].includes(dialledHost(host))) {
      throw new Error("The proxy would connect to itself: port and listenPort are the same.");
    }
    this.reinit(this.settings);
    await this.tcp.start();
  }

  async ready(): Promise<void> {}

  /** The rules in force stay when the new ones have a fault. */
  reinit(settings: RuleSettings): void {
    this.rules = loadRules(settings, this.codec.schema, this.host);
    this.host.event("INFO", "INFO", `Rules in force: ${this.rules.length}.`);
  }

  disconnect(force: boolean): Promise<void> {
    return this.tcp.disconnect(force);
  }

  async stop(): Promise<void> {
    await this.tcp.stop();
    await Promise.all([...this.sockets].map((socket) => new Promise((done) => socket.destroy().once("close", done))));
  }

  send(): never {
    throw new Error("A proxy sends nothing of its own. Send on the client or the server behind it.");
  }

  private welcome(client: Link): Conversation {
    const { host, port, timeout } = this.settings;
    const address = `${dialledHost(host)}:${port}`;
    let venue: Link | undefined;
    const opened = () => {
      venue = new Link(socket, address, (link) => this.relay(link, () => client));
      client.resume();
      if (!client.isWritable) venue.close();
    };
    client.pause();
    const route = this.host.route;
    const destination = { host, port, route, tls: this.tls, settings: this.settings, timeoutMs: timeout || undefined };
    const socket = openSocket(destination, opened);
    this.sockets.add(socket);
    socket.once("close", () => this.sockets.delete(socket));
    socket.on("error", (error) => {
      if (venue) return;
      const reason = `Cannot connect ${client.peer} to ${address}: ${describeSocketError(error)}.`;
      this.recorder.warn(reason);
      // What the client has sent meanwhile is read and stored.
      client.resume();
      client.close(reason);
    });
    return this.relay(client, () => venue);
  }

  /** One direction. Whatever is not a message passes as it is: judging it is the other side's business. */
  private relay(from: Link, destination: () => Link | undefined): Conversation {
    const garbled = (bytes: string, reason: string) => {
      this.recorder.garbled(from.peer, bytes, reason);
      this.pass(bytes, destination());
    };
    const frame = (raw: string) => {
      const message = this.codec.decode(raw);
      if (typeof message === "string") return garbled(raw, message);
      this.recorder.received(from.peer, message);
      const { bytes, notes } = rewrite(this.codec, this.rules, message);
      const which = `${message.name} ${message.bytes(Tag.MsgSeqNum) ?? "with no number"} from ${from.peer}`;
      if (notes.length) this.recorder.event("INFO", "INFO", `${which}: ${notes.join("; ")}.`);
      if (bytes !== undefined) this.pass(bytes, destination());
    };
    const framer = this.codec.framer({ frame, garbled });
    from.allowCapture(
      this.host,
      fixMasking(this.codec, () => framer.unread),
    );
    const awaitRoom = () => {
      const to = destination();
      if (!to?.isCongested || !to.isWritable) return from.resume();
      from.pause();
      from.after(CONGESTION_POLL_MS, awaitRoom);
    };
    from.whenIdle("received", NUDGE_MS, () => framer.nudge());
    return {
      data(chunk) {
        framer.push(chunk);
        awaitRoom();
      },
      closed: (reason) => {
        framer.end();
        this.recorder.event("INFO", "INFO", reason);
        destination()?.close();
      },
    };
  }

  private pass(bytes: string, to: Link | undefined): void {
    if (!to?.write(bytes)) {
      this.recorder.warn(`${bytes.length} bytes were not passed on: the other side is gone.`);
      return;
    }
    const message = this.codec.decodeWhole(bytes);
    if (message) this.recorder.sent(to.peer, message);
    else
      this.recorder.sentBytes(
        to.peer,
        bytes,
        new MapMessage("GarbledMessage", this.codec.schema.dictionary.name),
        true,
      );
  }
}
