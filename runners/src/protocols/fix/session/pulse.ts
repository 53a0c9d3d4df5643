/** A peer is given a fifth of an interval for its Heartbeat to travel. */
const ALLOWANCE = 1.2;

/** Judges silence on both sides. */
export class Pulse {
  /** HeartBtInt(108) in milliseconds; 0 turns heartbeats off. */
  intervalMs = 0;
  private lastHeardAt = 0;
  private testedAt: number | undefined;

  heard(now: number): void {
    this.lastHeardAt = now;
    this.testedAt = undefined;
  }

  /** The peer always gets a whole allowance to answer a TestRequest, even when this process was stalled. */
  due(now: number, lastSentAt: number): "heartbeat" | "test" | "give up" | undefined {
    const { intervalMs, testedAt } = this;
    if (!intervalMs) return undefined;
    if (testedAt !== undefined) return now - testedAt >= intervalMs * ALLOWANCE ? "give up" : undefined;
    if (now - this.lastHeardAt < intervalMs * ALLOWANCE)
      return now - lastSentAt >= intervalMs ? "heartbeat" : undefined;
    this.testedAt = now;
    return "test";
  }
}
