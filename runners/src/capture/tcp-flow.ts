import { randomInt } from "node:crypto";
import { type Endpoint, Flag, type Route, tcpRecord } from "./packets.ts";

/** Together they stay within the window, or Wireshark would report a full one. */
const [SEGMENT_BYTES, MOST_UNACKNOWLEDGED] = [32 * 1024, 16 * 1024];
const NOTHING = Buffer.alloc(0);

export type Side = "client" | "server";
export const otherSide = (side: Side): Side => (side === "client" ? "server" : "client");

interface Sender extends Route {
  next: number;
  /** How far the other side has acknowledged it. */
  acknowledged: number;
  hasFinished: boolean;
}

function senderOf(from: Endpoint, to: Endpoint): Sender {
  const next = randomInt(2 ** 32);
  return { from, to, next, acknowledged: next, hasFinished: false };
}

/** Makes up the segments of one connection, as a network that loses nothing would carry them. */
export class TcpFlow {
  private readonly senders: Record<Side, Sender>;

  constructor(
    client: Endpoint,
    server: Endpoint,
    private readonly write: (record: Buffer) => void,
  ) {
    this.senders = { client: senderOf(client, server), server: senderOf(server, client) };
  }

  open(at: number): void {
    this.segment(at, "client", Flag.SYN);
    this.segment(at, "server", Flag.SYN | Flag.ACK);
    this.segment(at, "client", Flag.ACK);
  }

  send(at: number, side: Side, bytes: Buffer): void {
    const sender = this.senders[side];
    for (let start = 0; start < bytes.length; start += SEGMENT_BYTES) {
      this.segment(at, side, Flag.PSH | Flag.ACK, bytes.subarray(start, start + SEGMENT_BYTES));
      if (sender.next - sender.acknowledged > MOST_UNACKNOWLEDGED) this.segment(at, otherSide(side), Flag.ACK);
    }
  }

  finish(at: number, side: Side): void {
    if (this.senders[side].hasFinished) return;
    this.senders[side].hasFinished = true;
    this.segment(at, side, Flag.FIN | Flag.ACK);
    this.segment(at, otherSide(side), Flag.ACK);
  }

  reset(at: number, side: Side): void {
    this.segment(at, side, Flag.RST | Flag.ACK);
    for (const sender of Object.values(this.senders)) sender.hasFinished = true;
  }

  private segment(at: number, side: Side, flags: number, payload: Buffer = NOTHING): void {
    const [sender, receiver] = [this.senders[side], this.senders[otherSide(side)]];
    const acknowledged = flags & Flag.ACK ? receiver.next : 0;
    this.write(tcpRecord(at, sender, { flags, sequence: sender.next, acknowledged, payload }));
    receiver.acknowledged = receiver.next;
    sender.next += flags & (Flag.SYN | Flag.FIN) ? 1 : payload.length;
  }
}
