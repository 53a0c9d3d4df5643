import { CellError } from "@tarpon/shared/matrix";
import { type Message, toText } from "@tarpon/shared/message";
import type { SoupClientSettings } from "@tarpon/shared/services";
import type { Service, ServiceHost, Traffic } from "../../../services/service.ts";
import { type Conversation, type Link, TcpClient } from "../../../transport/index.ts";
import { BinaryCodec } from "../../binary/index.ts";
import { FRAMING_FIELDS, SEQUENCE_FIELD, wholeOf } from "../payloads.ts";
import { Recorder } from "../recorder.ts";
import { ClientSession } from "./client-session.ts";
import { type Packet, SoupBinPackets, wholeOfPacket } from "./packets.ts";

const REFUSALS = new Map([
  ["A", "the name or password is wrong"],
  ["S", "the session is not available"],
]);

export class SoupBinClient implements Service {
  readonly neverUnexpected = FRAMING_FIELDS;
  readonly secretFields: ReadonlySet<string>;
  private readonly packets: SoupBinPackets;
  /** Keeps a session's name as it was padded, to ask for it by. */
  private readonly untrimmed: SoupBinPackets;
  private readonly recorder: Recorder;
  private readonly tcp: TcpClient;
  private readonly session: ClientSession;
  private hasLoggedOut = false;

  constructor(
    private readonly settings: SoupClientSettings,
    private readonly host: ServiceHost,
  ) {
    const packetsWith = (trimLeftPadding: boolean) =>
      new SoupBinPackets(
        new BinaryCodec(host.dictionary, "soup", { trimLeftPadding, secrets: [settings.password] }),
        "client",
      );
    this.packets = packetsWith(settings.trimLeftPadding);
    this.untrimmed = packetsWith(false);
    this.secretFields = this.packets.codec.secretFields;
    this.recorder = new Recorder(host, this.packets.codec, settings);
    this.tcp = new TcpClient(
      {
        host: settings.address,
        port: settings.port,
        settings,
        converse: (link) => this.converse(link),
        reconnectMs: settings.reconnecting ? settings.reconnectingTimeout : undefined,
        loginTimeoutMs: settings.doLoginOnStart ? settings.loginTimeout : undefined,
      },
      host,
    );
    this.session = new ClientSession(host, this.tcp.address);
    if (settings.sendHeartBeats) this.packets.layoutOf("clientHeartbeat");
    if (settings.doLoginOnStart) this.checkLogin();
  }

  get heartbeatMillis(): number {
    return this.settings.sendHeartBeats ? this.settings.heartbeatTimeout * 1000 : 0;
  }

  get connected(): boolean {
    return this.tcp.connected;
  }

  get isLoggedOn(): boolean {
    return this.connected && this.session.isOpen && !this.hasLoggedOut;
  }

  get whyNotConnected(): string | undefined {
    return this.tcp.whyNotConnected;
  }

  get whyRowsMayMiss(): string | undefined {
    return this.tcp.whyRowsMayMiss;
  }

  start = () => this.tcp.connect();
  connect = () => this.tcp.connect();
  ready = () => this.tcp.ready();
  stop = () => this.disconnect(false);

  disconnect(force: boolean): Promise<void> {
    const { link, connected } = this.tcp;
    const saysGoodbye = !force && this.settings.sendLogoutOnDisconnect && this.packets.has("logout");
    if (link && connected && saysGoodbye && !this.hasLoggedOut) this.transmit(link, this.packets.make("logout"));
    return this.tcp.disconnect(force);
  }

  async send(message: Message): Promise<Traffic> {
    const packet = this.packets.write(message);
    const link = await this.tcp.linkToSendOn();
    // An order behind a login that is then refused would pass its row, and never be read.
    const sent = this.connected || !packet.payload ? this.transmit(link, packet) : undefined;
    if (!sent) throw new Error(`Nothing was sent: ${this.host.name} is not connected. ${this.whyNotConnected}`);
    if (packet.kind === "login") this.session.asked(wholeOf(packet.head.get("RequestedSequenceNumber")) ?? 0n, false);
    return sent;
  }

  private transmit(link: Link, packet: Packet): Traffic | undefined {
    if (!link.write(packet.bytes)) return undefined;
    if (packet.kind === "logout") {
      this.hasLoggedOut = true;
      this.tcp.expectEnd();
    }
    return this.recorder.sent(wholeOfPacket(packet), link.peer);
  }

  private login(session: string | undefined, from: bigint): Packet {
    const { username, password, member, version } = this.settings;
    return this.packets.make("login", {
      Username: username,
      UserName: username,
      Password: password,
      Member: member,
      Version: version,
      RequestedSession: session,
      RequestedSequenceNumber: from,
    });
  }

  private checkLogin(): void {
    for (const kind of ["accepted", "rejected"] as const) this.packets.layoutOf(kind);
    try {
      this.login(this.settings.requestedSession, BigInt(this.settings.requestedSequenceNumber));
    } catch (error) {
      if (!(error instanceof CellError)) throw error;
      const why = this.secretFields.has(error.column) ? "It is too long, or not Latin-1." : error.message;
      throw new Error(`The settings do not fit ${error.column} of the login. ${why}`);
    }
  }

  private converse(link: Link): Conversation {
    const { settings, session } = this;
    const reader = this.packets.reader((packet) => this.heard(link, packet));
    link.allowCapture(this.host, this.packets.masking(reader));
    this.hasLoggedOut = false;
    if (settings.doLoginOnStart) {
      const resumed = settings.resumeSession ? session.resumption : undefined;
      const from = resumed?.from ?? BigInt(settings.requestedSequenceNumber);
      session.asked(from, resumed !== undefined);
      this.transmit(link, this.login(resumed?.session ?? settings.requestedSession, from));
    }
    if (settings.sendHeartBeats) {
      link.whenIdle("sent", settings.heartbeatTimeout * 1000, () =>
        this.transmit(link, this.packets.make("clientHeartbeat")),
      );
    }
    link.whenIdle("received", settings.readHeartBeatTimeout * 1000, () =>
      link.destroy(`${link.peer} has sent nothing for ${settings.readHeartBeatTimeout} s.`),
    );
    return {
      data: (chunk) => reader.push(chunk),
      closed: () => {
        reader.end();
        session.disconnected();
      },
    };
  }

  private heard(link: Link, packet: Packet): void {
    const { kind, head, payload } = packet;
    const { recorder, session } = this;
    const loss = recorder.received(head, link.peer);
    if (loss && packet.cutShort === "sequenced") session.missedNext(loss);
    const place = kind === "sequenced" ? session.take(payload?.raw ?? "") : undefined;
    if (payload) {
      if (place) payload.add(SEQUENCE_FIELD, place.number);
      if (place?.duplicate) recorder.refused(payload, link.peer, place.duplicate);
      else recorder.received(payload, link.peer);
    } else if (kind === "accepted") this.accepted(link, packet);
    else if (kind === "rejected") this.refused(link, head);
    // Sailfish's server, and ours, answer a logout with this too.
    else if (kind === "end" && !this.hasLoggedOut) {
      session.forget();
      this.tcp.expectEnd();
      link.close(`${link.peer} ended the session.`);
    }
  }

  private accepted(link: Link, { head, bytes }: Packet): void {
    if (head.fault) {
      this.tcp.giveUp(`${link.peer} answered the login in a way that the dictionary does not describe. ${head.fault}`);
      return;
    }
    const exact = this.untrimmed.read(bytes).head;
    const name = toText(exact.get("Session") ?? exact.get("SessionID") ?? "");
    const next = wholeOf(head.get("SequenceNumber")) ?? 0n;
    this.host.event("INFO", "LOGGEDIN", `Logged in to ${link.peer}: session "${name.trim()}", next message ${next}.`);
    this.session.accepted(name, next);
    this.tcp.loggedIn();
  }

  private refused(link: Link, answer: Message): void {
    const code = toText(answer.get("RejectReasonCode") ?? "none");
    const meaning = REFUSALS.has(code) ? `: ${REFUSALS.get(code)}` : "";
    const reason = `${link.peer} refused the login, with the code ${code}${meaning}.`;
    if (code !== "A") this.session.forget();
    this.tcp.expectEnd();
    // Rows that log in by themselves may have more to try on this connection.
    if (this.settings.doLoginOnStart) this.tcp.giveUp(reason);
    else this.host.event("WARN", "INFO", reason);
  }
}
