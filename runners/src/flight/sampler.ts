import { performance } from "node:perf_hooks";
import { type FlightSample, MAX_FLIGHT_SAMPLES } from "@tarpon/shared/contracts";
import { messagesCrossed } from "../services/index.ts";

const PROBE_MS = 10;
/** Finer at first, since most runs are over within seconds. */
const periodAfter = (millis: number) => (millis < 2000 ? 100 : millis < 30_000 ? 250 : 1000);
const tenths = (value: number) => Math.max(0, Math.round(value * 10) / 10);

function readCounters() {
  const { user, system } = process.cpuUsage();
  return { now: performance.now(), cpuMillis: (user + system) / 1000, systemMillis: system / 1000, ...messagesCrossed };
}

/**
 * Measures the process as time goes by. Two of Node's own measures are of no use here: its delay histogram misses a
 * stall after each reset, and the profiler's signals make an idle event loop's utilization read as a half.
 */
export class Sampler {
  readonly samples: FlightSample[] = [];
  private last = readCounters();
  private readonly start = this.last.now;
  private probedAt = this.start;
  private delays: number[] = [];
  private readonly timer = setInterval(() => this.probe(), PROBE_MS).unref();

  stop(): void {
    clearInterval(this.timer);
    this.probe();
    // Rates over a shorter time would be noise.
    if (this.samples.length === 0 || this.probedAt - this.last.now >= 5 * PROBE_MS) this.sample();
  }

  private probe(): void {
    const now = performance.now();
    this.delays.push(Math.max(0, now - this.probedAt - PROBE_MS));
    this.probedAt = now;
    if (now - this.last.now >= periodAfter(now - this.start)) this.sample();
  }

  private sample(): void {
    const [before, after, { delays }] = [this.last, readCounters(), this];
    [this.last, this.delays] = [after, []];
    if (this.samples.length >= MAX_FLIGHT_SAMPLES) return;
    const millis = Math.max(after.now - before.now, 1);
    const rate = (name: keyof typeof after) => (after[name] - before[name]) / millis;
    const { rss, heapUsed } = process.memoryUsage();
    this.samples.push({
      seconds: Math.round(after.now - this.start) / 1000,
      cpuPercent: tenths(100 * rate("cpuMillis")),
      systemPercent: tenths(100 * rate("systemMillis")),
      residentBytes: rss,
      heapBytes: heapUsed,
      meanDelayMillis: tenths(delays.reduce((sum, delay) => sum + delay, 0) / Math.max(delays.length, 1)),
      longestDelayMillis: tenths(Math.max(0, ...delays)),
      sentPerSecond: tenths(1000 * rate("sent")),
      receivedPerSecond: tenths(1000 * rate("received")),
    });
  }
}
