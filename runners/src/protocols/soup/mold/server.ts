import { CellError } from "@tarpon/shared/matrix";
import { type Message, toText } from "@tarpon/shared/message";
import { messageOf } from "@tarpon/shared/problems";
import type { MoldServerSettings } from "@tarpon/shared/services";
import type { Traffic } from "../../../services/service.ts";
import { MAX_DATAGRAM_BYTES, resolveUdpPeer, type UdpPeer, UdpSocket } from "../../../transport/index.ts";
import type { Layout } from "../../binary/index.ts";
import { expectCell, SEQUENCE_FIELD, wholeOf } from "../payloads.ts";
import { ReplayCache } from "../replay-cache.ts";
import { randomSessionName } from "../session-name.ts";
import { END_OF_SESSION, LENGTH_BYTES } from "./datagrams.ts";
import { nameOfPeer } from "./request-line.ts";
import { UdpService } from "./udp-service.ts";

/** An answer is one datagram that Ethernet need not split. The client asks again for the rest. */
export const MAX_ANSWER_BYTES = 1472;

function numberIn(row: Message, field: string): bigint | undefined {
  const given = row.get(field) ?? undefined;
  const number = wholeOf(given);
  if (given === undefined || number !== undefined) return number;
  throw new CellError(field, `It must be a whole number from 0, not ${toText(given)}.`);
}

/** Publishes a feed, and answers requests on the socket that it publishes from. */
export class MoldServer extends UdpService<MoldServerSettings> {
  private readonly lost = new Set(this.settings.lostSequenceNumbers?.split(",").map(BigInt));
  private session = this.settings.session || randomSessionName();
  private cache = new ReplayCache(this.settings.cacheSize);
  private next = 1n;
  private hasEnded = false;
  private line: { socket: UdpSocket; feed: UdpPeer } | undefined;
  private heartbeat: NodeJS.Timeout | undefined;

  /** A publisher cannot know that anyone listens. */
  override get connected(): boolean {
    return false;
  }

  protected async open(): Promise<void> {
    const { address, port, networkInterface, multicastTtl: ttl, requestPort, heartbeatInterval } = this.settings;
    this.datagrams.requireNumbering().write(this.session, this.next, []);
    const feed = await resolveUdpPeer(address, port, this.host);
    const datagram = (bytes: Buffer, from: UdpPeer) => this.requested(bytes, from);
    const { masking } = this.datagrams;
    const socket = await UdpSocket.open({ port: requestPort, networkInterface, ttl, masking, datagram }, this.host);
    this.line = { socket, feed };
    this.host.event("INFO", "INFO", `Publishing to ${nameOfPeer(feed)}, with requests on port ${socket.port}.`);
    if (!heartbeatInterval) return;
    this.heartbeat = setInterval(() => {
      this.unawaited(this.datagrams.write(this.session, this.next, [], this.hasEnded ? END_OF_SESSION : 0), feed);
    }, heartbeatInterval * 1000);
  }

  protected async close(): Promise<void> {
    clearInterval(this.heartbeat);
    await this.line?.socket.close();
  }

  /** A row's own session or number takes effect, so that it can make a gap, a duplicate or a new session. */
  async send(row: Message): Promise<Traffic> {
    const { codec, datagrams, line } = this;
    if (!this.isOpen || !line) throw this.notConnected();
    const layout = codec.layout(row.name);
    const isHeader = layout === datagrams.header;
    if (!isHeader && layout.type === undefined) {
      throw new Error(`${layout.name} cannot be sent over MoldUDP64: it has no MessageType.`);
    }
    const bodies = isHeader ? [] : [codec.encode(row)];
    const session = toText(row.get("PHSession") ?? this.session);
    const isNewSession = session !== this.session;
    if (this.hasEnded && !isNewSession && !isHeader) {
      throw new Error(`Nothing was sent: the session "${session}" has ended. Give PHSession to begin another.`);
    }
    const first = numberIn(row, SEQUENCE_FIELD) ?? numberIn(row, "PHSequence") ?? (isNewSession ? 1n : this.next);
    expectCell(row, "PHSequence", first, " Each message has a datagram of its own.");
    if (!isHeader) expectCell(row, "PHCount", 1n, " Each message has a datagram of its own.");
    const count = Number(numberIn(row, "PHCount") ?? bodies.length);
    const bytes = datagrams.write(session, first, bodies, count);
    if (bytes.length > MAX_DATAGRAM_BYTES) {
      throw new Error(`Nothing was sent: a datagram holds ${MAX_DATAGRAM_BYTES} bytes, and this is ${bytes.length}.`);
    }

    if (isNewSession) [this.session, this.next, this.cache] = [session, 1n, new ReplayCache(this.settings.cacheSize)];
    for (const body of bodies) this.cache.keep(first, body);
    const after = first + BigInt(bodies.length);
    if (after > this.next) this.next = after;
    this.hasEnded = count === END_OF_SESSION;
    if (!isHeader && this.lost.delete(first)) return this.record(bytes, "(lost on purpose)", layout);
    this.heartbeat?.refresh();
    await line.socket.send(bytes, line.feed);
    return this.record(bytes, nameOfPeer(line.feed), layout);
  }

  /** Returns the datagram's last message, or else its header. */
  private record(bytes: Buffer, peer: string, content?: Layout): Traffic {
    const { header, messages } = this.datagrams.read(bytes, content);
    const sent = this.recorder.sent(header, peer);
    return messages.map((message) => this.recorder.sent(message, peer)).at(-1) ?? sent;
  }

  private unawaited(bytes: Buffer, to: UdpPeer): void {
    this.line?.socket
      .send(bytes, to)
      .then(() => this.record(bytes, nameOfPeer(to)))
      .catch((error) => this.host.event("WARN", "INFO", messageOf(error)));
  }

  private requested(bytes: Buffer, from: UdpPeer): void {
    const { codec, datagrams } = this;
    const peer = nameOfPeer(from);
    const request = codec.has("RequestPacket")
      ? codec.decode(codec.layout("RequestPacket"), bytes)
      : codec.unknown(bytes, `${codec.dictionary.name} has no RequestPacket.`);
    this.recorder.received(request, peer);
    if (request.fault) return;
    const session = toText(request.get("Session") ?? "").trim();
    const first = wholeOf(request.get("SequenceNumber")) ?? 0n;
    const wanted = Number(wholeOf(request.get("RequestedMessageCount")) ?? 0);
    const bodies: Buffer[] = [];
    let size = datagrams.headerBytes;
    for (const [, body] of session === this.session.trim() ? this.cache.from(first) : []) {
      size += LENGTH_BYTES + body.length;
      if (bodies.length === wanted || (bodies.length && size > MAX_ANSWER_BYTES)) break;
      bodies.push(body);
    }
    if (bodies.length) this.unawaited(datagrams.write(this.session, first, bodies), from);
    else this.host.event("INFO", "INFO", `${peer} asked for ${wanted} from message ${first} of "${session}": none.`);
  }
}
