import { CellError } from "@tarpon/shared/matrix";
import { type Message, toText } from "@tarpon/shared/message";
import type { ItchTcpClientSettings } from "@tarpon/shared/services";
import type { Service, ServiceHost, Traffic } from "../../services/service.ts";
import { type Conversation, type Link, TcpClient } from "../../transport/index.ts";
import { Feed } from "./feed.ts";
import { itchMasking } from "./masking.ts";
import { compressedStream, type PacketSink, packetStream } from "./packet-stream.ts";
import {
  ADDED_FIELDS,
  codeOf,
  describeType,
  groupAskedBy,
  type Packet,
  Packets,
  sequenceAskedBy,
  UNIT_HEADER,
} from "./packets.ts";
import { Recorder } from "./recorder.ts";
import { Status } from "./replay-cache.ts";

const SETTING_OF_FIELD: Record<string, string> = { Username: "username", Password: "password", Flag1: "flag1" };

/** Holds one connection to a real-time, replay or snapshot channel. */
export class ItchTcpClient implements Service {
  readonly neverUnexpected = ADDED_FIELDS;
  readonly secretFields: ReadonlySet<string>;
  private readonly packets: Packets;
  private readonly recorder: Recorder;
  private readonly feed: Feed;
  private readonly tcp: TcpClient;
  private readonly logins: Message[];
  private nextToSend = 1;
  private isLeaving = false;
  /** The last login came from the settings. A matrix that sends one may well want it refused. */
  private isOwnLogin = false;
  private refusal: string | undefined;

  constructor(
    private readonly settings: ItchTcpClientSettings,
    private readonly host: ServiceHost,
  ) {
    const { address, port, reconnecting, reconnectingTimeout } = settings;
    const reconnectMs = reconnecting ? reconnectingTimeout : undefined;
    this.packets = new Packets(settings, host);
    this.secretFields = this.packets.codec.secretFields;
    this.recorder = new Recorder(this.packets, host);
    this.tcp = new TcpClient({ host: address, port, settings, reconnectMs, converse: (link) => this.talk(link) }, host);
    this.feed = new Feed(settings, this.packets, this.recorder, host, this.tcp.address);
    this.logins = [
      ...(settings.doLiteLoginOnStart ? [this.login("LoginRequestLite")] : []),
      ...(settings.doLoginOnStart ? [this.login("LoginRequest")] : []),
    ];
  }

  get heartbeatMillis(): number {
    return this.settings.sendHeartBeats ? this.settings.heartbeatTimeout * 1000 : 0;
  }

  get connected(): boolean {
    return this.tcp.connected;
  }

  get whyNotConnected(): string | undefined {
    return this.tcp.whyNotConnected;
  }

  get whyRowsMayMiss(): string | undefined {
    return this.refusal ?? this.tcp.whyRowsMayMiss;
  }

  start(): Promise<void> {
    return this.connect();
  }

  ready(): Promise<void> {
    return this.tcp.ready();
  }

  stop(): Promise<void> {
    return this.disconnect(false);
  }

  connect(): Promise<void> {
    return this.tcp.connect();
  }

  disconnect(force: boolean): Promise<void> {
    this.isLeaving = true;
    return this.tcp.disconnect(force);
  }

  async send(message: Message): Promise<Traffic> {
    const link = await this.tcp.linkToSendOn();
    const traffic = this.write(link, message);
    if (!traffic) throw new Error(`Nothing was sent: the connection with ${link.peer} is closing.`);
    if (message.name.startsWith("LoginRequest")) [this.isOwnLogin, this.refusal] = [false, undefined];
    if (message.name === "LogoutRequest") this.tcp.expectEnd();
    return traffic;
  }

  /** Written once here, so that a name which does not fit stops the start. */
  private login(name: string): Message {
    const { username: Username, password: Password, flag1 } = this.settings;
    const login = this.packets.compose(name, { Username, Password }, { Flag1: flag1 & 0xff });
    try {
      this.packets.write(login, { group: 0, sequence: 0 });
      return login;
    } catch (error) {
      if (!(error instanceof CellError)) throw error;
      const cause = error.column === "Password" ? "It is too long, or not Latin-1." : error.message;
      throw new Error(`${SETTING_OF_FIELD[error.column] ?? error.column} does not fit the ${name}. ${cause}`);
    }
  }

  /** Without a message, a heartbeat. */
  private write(link: Link, message?: Message): Traffic | undefined {
    const sequence = (message && sequenceAskedBy(message)) ?? this.nextToSend;
    const group = (message && groupAskedBy(message)) ?? this.settings.marketDataGroup;
    const packet = this.packets.write(message, { group, sequence });
    if (!link.write(packet)) return undefined;
    if (message && message.name !== UNIT_HEADER) this.nextToSend = Math.max(this.nextToSend, sequence + 1);
    return this.recorder.sent(packet, link.peer);
  }

  private talk(link: Link): Conversation {
    const { settings } = this;
    [this.nextToSend, this.isLeaving] = [1, false];
    [this.isOwnLogin, this.refusal] = [this.logins.length > 0, undefined];
    const sink: PacketSink = {
      packet: (bytes) => this.take(this.packets.read(bytes)),
      garbled: (bytes, reason) => this.recorder.garbled(bytes, link.peer, reason),
      lost: (reason) => link.close(`What ${link.peer} sends cannot be read. ${reason}`),
    };
    const delimiter = settings.compressionUsed ? settings.compressedChunkDelimeter : undefined;
    const stream = delimiter === undefined ? packetStream(sink) : compressedStream(delimiter, sink);
    link.allowCapture(this.host, itchMasking(this.packets, stream, delimiter));
    for (const login of this.logins) this.write(link, login);
    if (settings.sendHeartBeats) link.whenIdle("sent", settings.heartbeatTimeout * 1000, () => this.write(link));
    return {
      data: (chunk) => stream.push(chunk),
      closed: () => {
        stream.end();
        this.feed.closed(this.isLeaving);
      },
    };
  }

  private take(packet: Packet): void {
    this.feed.take(packet);
    for (const message of packet.messages) {
      if (message.name === "SnapshotComplete") this.tcp.expectEnd();
      if (message.name !== "LoginResponse" && message.name !== "ReplayResponse") continue;
      const status = message.fault === undefined ? codeOf(message.get("Status")) : undefined;
      if (status === undefined) continue;
      if (status !== Status.accepted) {
        const [what, level] =
          message.name === "LoginResponse" ? ["login", "WARN" as const] : ["replay", "INFO" as const];
        const refusal = `${this.tcp.address} refused the ${what}: Status is ${describeType(status)}.`;
        if (what === "login" && this.isOwnLogin) this.refusal = refusal;
        this.host.event(level, "INFO", refusal);
      } else if (message.name === "ReplayResponse") this.expectReplay(message, packet.group);
      else this.refusal = undefined;
    }
  }

  private expectReplay(response: Message, packetGroup: number): void {
    const [first = 0, count = 0] = ["FirstMessage", "Count"].map((field) => Number(toText(response.get(field) ?? 0)));
    if (!first || !Number.isSafeInteger(first + count)) return;
    // Replay servers hang up when done, and one that does so early leaves a gap.
    this.tcp.expectEnd();
    this.feed.expectReplay(codeOf(response.get("MarketDataGroup")) ?? packetGroup, first, count);
  }
}
