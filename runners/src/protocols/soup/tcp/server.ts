import { type Message, toText } from "@tarpon/shared/message";
import type { SoupServerSettings } from "@tarpon/shared/services";
import type { Service, ServiceHost, Traffic } from "../../../services/service.ts";
import { awaitRoom, type Conversation, type Link, TcpServer } from "../../../transport/index.ts";
import { BinaryCodec, type BinaryMessage } from "../../binary/index.ts";
import { expectCell, FRAMING_FIELDS, SEQUENCE_FIELD, wholeOf } from "../payloads.ts";
import { Recorder } from "../recorder.ts";
import { ReplayCache } from "../replay-cache.ts";
import { randomSessionName } from "../session-name.ts";
import { type Packet, SoupBinPackets, wholeOfPacket } from "./packets.ts";

/** Sailfish's server refuses this name, so that matrices can try a refusal. */
const REFUSED_NAME = "WUSER";

const textIn = (message: Message, ...fields: string[]) =>
  toText(fields.map((field) => message.get(field)).find(Boolean) ?? "").trim();

/** One stream of sequenced messages, which every client that logs in shares. */
class Stream {
  next = 1n;
  readonly name: string;
  readonly cache: ReplayCache;

  constructor({ session, cacheSize }: SoupServerSettings) {
    this.name = session || randomSessionName();
    this.cache = new ReplayCache(cacheSize);
  }

  /** The nearest to the wanted number that it can send from. */
  startFor(wanted: bigint): bigint {
    const oldest = this.next - BigInt(this.cache.size);
    return wanted === 0n || wanted > this.next ? this.next : wanted < oldest ? oldest : wanted;
  }
}

export class SoupBinServer implements Service {
  readonly neverUnexpected = FRAMING_FIELDS;
  readonly secretFields: ReadonlySet<string>;
  private readonly packets: SoupBinPackets;
  /** Reads a replayed packet as its receiver will. */
  private readonly asClient: SoupBinPackets;
  private readonly recorder: Recorder;
  private readonly tcp: TcpServer;
  private readonly loggedIn = new Set<Link>();
  private stream: Stream;

  constructor(
    private readonly settings: SoupServerSettings,
    private readonly host: ServiceHost,
  ) {
    const { trimLeftPadding, password, port } = settings;
    const codec = new BinaryCodec(host.dictionary, "soup", { trimLeftPadding, secrets: [password] });
    this.packets = new SoupBinPackets(codec, "server");
    this.asClient = new SoupBinPackets(codec, "client");
    this.secretFields = codec.secretFields;
    this.recorder = new Recorder(host, codec, settings);
    this.stream = new Stream(settings);
    const address = settings.host === "localhost" ? "127.0.0.1" : settings.host;
    this.tcp = new TcpServer({ address, port, settings, converse: (link) => this.converse(link) }, host);
    for (const kind of ["login", "accepted", "rejected"] as const) this.packets.layoutOf(kind);
    if (settings.sendHeartBeats) this.packets.layoutOf("serverHeartbeat");
  }

  get heartbeatMillis(): number {
    return this.settings.sendHeartBeats ? this.settings.sendHeartBeatTimeout * 1000 : 0;
  }

  get connected(): boolean {
    return this.open(this.tcp.links).length > 0;
  }

  start = () => this.tcp.start();
  ready = async () => {};

  stop(): Promise<void> {
    for (const link of this.open(this.loggedIn)) this.dismiss(link);
    return this.tcp.stop();
  }

  async send(message: Message): Promise<Traffic> {
    const packet = this.packets.write(message);
    const isSequenced = packet.kind === "sequenced";
    const audience = isSequenced ? this.loggedIn : this.tcp.links;
    for (const link of audience) if (link.isCongested) await awaitRoom(link, link.peer, this.settings);
    const links = this.open(audience);
    const isKept = isSequenced && this.settings.keepForAbsentClients;
    if (!links.length && !isKept) {
      const why = isSequenced ? "logged in. To keep the message for replay, set keepForAbsentClients" : "connected";
      throw new Error(`Nothing was sent: no client of ${this.host.name} is ${why}.`);
    }
    const whole = wholeOfPacket(packet);
    if (isSequenced) this.number(message, whole, packet.bytes);
    const [first] = links.flatMap((link) => this.transmit(link, packet.bytes, whole) ?? []);
    if (packet.kind === "end") this.endSession(links);
    if (first) return first;
    if (isKept) return this.recorder.sent(whole, "(kept for replay)");
    throw new Error(`Nothing was sent: the clients of ${this.host.name} have stopped reading.`);
  }

  private number(row: Message, whole: BinaryMessage, bytes: Buffer): void {
    const { stream } = this;
    expectCell(row, SEQUENCE_FIELD, stream.next, " SoupBinTCP numbers messages by their order.");
    whole.add(SEQUENCE_FIELD, stream.next);
    stream.cache.keep(stream.next++, bytes);
  }

  private endSession(links: Link[]): void {
    for (const link of links) link.close(`The session of ${link.peer} was ended.`);
    this.stream = new Stream(this.settings);
  }

  private open(links: Iterable<Link>): Link[] {
    return [...links].filter(({ isWritable }) => isWritable);
  }

  private transmit(link: Link, bytes: Buffer, message: BinaryMessage): Traffic | undefined {
    return link.write(bytes) ? this.recorder.sent(message, link.peer) : undefined;
  }

  private answer(link: Link, { bytes, head }: Packet): void {
    this.transmit(link, bytes, head);
  }

  private dismiss(link: Link, reason?: string): void {
    if (this.packets.has("end")) this.answer(link, this.packets.make("end"));
    link.close(reason);
  }

  private converse(link: Link): Conversation {
    const { waitLoginTimeout, readHeartBeatTimeout } = this.settings;
    if (waitLoginTimeout) {
      link.after(waitLoginTimeout, () => {
        if (!this.loggedIn.has(link)) link.close(`${link.peer} did not log in within ${waitLoginTimeout} ms.`);
      });
    }
    link.whenIdle("received", readHeartBeatTimeout * 1000, () =>
      this.dismiss(link, `${link.peer} has sent nothing for ${readHeartBeatTimeout} s.`),
    );
    const reader = this.packets.reader((packet) => this.heard(link, packet));
    link.allowCapture(this.host, this.packets.masking(reader));
    return {
      data: (chunk) => reader.push(chunk),
      closed: (reason) => {
        reader.end();
        this.host.event("INFO", this.loggedIn.delete(link) ? "LOGGEDOFF" : "INFO", reason);
      },
    };
  }

  private heard(link: Link, { kind, head, payload }: Packet): void {
    this.recorder.received(head, link.peer);
    if (payload) this.recorder.received(payload, link.peer);
    if (kind === "logout") this.dismiss(link, `${link.peer} logged out.`);
    if (kind !== "login" || !link.isWritable) return;
    if (this.loggedIn.has(link)) link.close(`${link.peer} tried to log in twice on one connection.`);
    else this.logIn(link, head);
  }

  private refusalOf(login: BinaryMessage): [code: "A" | "S", why: string] | undefined {
    const { username, password, session } = this.settings;
    const name = textIn(login, "Username", "UserName");
    const wanted = textIn(login, "RequestedSession");
    if (login.fault) return ["A", "it could not be read"];
    if (username ? name !== username : name === REFUSED_NAME) return ["A", `the name "${name}" is not allowed`];
    if (password && textIn(login, "Password") !== password) return ["A", "the password is wrong"];
    if (session && wanted && wanted !== session) return ["S", `there is no session "${wanted}"`];
    return undefined;
  }

  private logIn(link: Link, login: BinaryMessage): void {
    const { packets, stream, settings } = this;
    const refusal = this.refusalOf(login);
    if (refusal) {
      const [code, why] = refusal;
      const isLetter = packets.layoutOf("rejected").definition.fields.get("RejectReasonCode")?.type === "String";
      this.answer(link, packets.make("rejected", { RejectReasonCode: isLetter ? code : BigInt(code.charCodeAt(0)) }));
      link.close(`Refused the login of ${link.peer}: ${why}.`);
      return;
    }
    const name = textIn(login, "RequestedSession") || stream.name;
    const first = stream.startFor(wholeOf(login.get("RequestedSequenceNumber")) ?? 0n);
    this.answer(link, packets.make("accepted", { Session: name.padStart(10), SessionID: name, SequenceNumber: first }));
    this.loggedIn.add(link);
    this.host.event("INFO", "LOGGEDIN", `${link.peer} logged in to the session "${name}", from message ${first}.`);
    for (const [number, bytes] of stream.cache.from(first)) {
      this.transmit(link, bytes, wholeOfPacket(this.asClient.read(bytes)).add(SEQUENCE_FIELD, number));
    }
    if (!settings.sendHeartBeats) return;
    link.whenIdle("sent", settings.sendHeartBeatTimeout * 1000, () =>
      this.answer(link, packets.make("serverHeartbeat")),
    );
  }
}
