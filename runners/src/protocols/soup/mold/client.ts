import { MapMessage, type Message } from "@tarpon/shared/message";
import { messageOf } from "@tarpon/shared/problems";
import type { MoldClientSettings } from "@tarpon/shared/services";
import type { Traffic } from "../../../services/service.ts";
import { SequenceWatch, type UdpPeer, UdpSocket } from "../../../transport/index.ts";
import type { BinaryMessage } from "../../binary/index.ts";
import { Recovery } from "./recovery.ts";
import { nameOfPeer, RequestLine } from "./request-line.ts";
import { UdpService } from "./udp-service.ts";

export const MAX_FOLLOWED_SESSIONS = 64;

interface Session {
  watch: SequenceWatch;
  recovery: Recovery;
  hasEnded: boolean;
}

/** Listens to a feed. Its place in each session outlives a disconnection, so what it missed meanwhile is a gap. */
export class MoldClient extends UdpService<MoldClientSettings> {
  private readonly sessions = new Map<string, Session>();
  private socket: UdpSocket | undefined;
  private line: RequestLine | undefined;

  protected async open(): Promise<void> {
    const { codec, recorder, host } = this;
    const { address, port, networkInterface, requestAddress, requestPort } = this.settings;
    const { masking } = this.datagrams.requireNumbering();
    if (requestPort) {
      codec.encode(this.requestFor("", 1n, 1));
      const server = { address: requestAddress, port: requestPort };
      const answered = (bytes: Buffer, peer: string) => this.heard(bytes, peer);
      this.line = await RequestLine.open({ ...server, codec, recorder, masking, answered }, host);
    }
    const datagram = (bytes: Buffer, from: UdpPeer) => this.heard(bytes, nameOfPeer(from));
    this.socket = await UdpSocket.open({ address, port, networkInterface, masking, datagram }, host);
    host.event("INFO", "INFO", `Listening to ${address}:${port} on ${networkInterface}.`);
  }

  get whyRowsMayMiss(): string | undefined {
    return this.socket?.whySilent;
  }

  protected async close(): Promise<void> {
    await Promise.all([this.socket?.close(), this.line?.close()]);
    for (const { recovery } of this.sessions.values()) recovery.stop();
  }

  async send(message: Message): Promise<Traffic> {
    if (!this.line) throw new Error(`Nothing was sent: ${this.host.name} only listens, as it has no requestPort.`);
    if (!this.isOpen) throw this.notConnected();
    return this.line.send(message);
  }

  private requestFor(session: string, first: bigint, count: number): Message {
    const request = new MapMessage("RequestPacket").set("Session", session);
    return request.set("SequenceNumber", first).set("RequestedMessageCount", count);
  }

  private sessionNamed(name: string, peer: string): Session {
    const known = this.sessions.get(name);
    if (known) return known;
    const watch = new SequenceWatch(this.host, { peer });
    // A session that begins while we listen should be heard from its start.
    const start = this.sessions.size ? 1 : this.settings.firstSequenceNumber;
    if (start !== undefined) watch.see(start);
    const recovery = new Recovery(watch, (first, count) => {
      const warn = (error: unknown) => this.host.event("WARN", "INFO", messageOf(error));
      this.line?.send(this.requestFor(name, first, count)).catch(warn);
    });
    const session = { watch, recovery, hasEnded: false };
    this.sessions.set(name, session);
    for (const [oldest, { recovery }] of this.sessions) {
      if (this.sessions.size <= MAX_FOLLOWED_SESSIONS) break;
      recovery.stop();
      this.sessions.delete(oldest);
    }
    return session;
  }

  private heard(bytes: Buffer, peer: string): void {
    const { recorder } = this;
    const { header, session: name, first, count, isLast, messages, remains } = this.datagrams.read(bytes);
    if (first === undefined) {
      const unnumbered = header.fault ? header : this.codec.unknown(bytes, "PHSequence is not a sequence number.");
      recorder.received(unnumbered, peer);
      return;
    }
    const session = this.sessionNamed(name, peer);
    const { watch } = session;
    const isInOrder = watch.expected === first && !remains;
    watch.see(first);
    recorder.received(header, peer);
    for (const [index, message] of messages.entries()) this.admit(watch, first + BigInt(index), message, peer);
    // A message that is cut short does not take its number: the gap stands for it, and can be repaired.
    if (remains && messages.length < count) recorder.refused(remains, peer, remains.fault ?? "");
    else if (remains) recorder.received(remains, peer);
    watch.see(first + BigInt(count));
    if (isLast && !session.hasEnded) this.host.event("INFO", "INFO", `${peer} ended the session "${name}".`);
    session.hasEnded = isLast;
    if (this.line && !isInOrder) session.recovery.askForMissing();
  }

  private admit(watch: SequenceWatch, number: bigint, message: BinaryMessage, peer: string): void {
    const duplicate = watch.admit(number, message.raw);
    if (duplicate) this.recorder.refused(message, peer, duplicate);
    else this.recorder.received(message, peer);
  }
}
