import { setImmediate as nextTurn } from "node:timers/promises";
import { type FlightSample, MAX_FLIGHT_SECONDS, type ProfileSummary } from "@tarpon/shared/contracts";
import { messageOf } from "@tarpon/shared/problems";
import { hotFunctionsOf } from "./hot-functions.ts";
import { type RunningProfiler, startProfiler } from "./profiler.ts";
import { Sampler } from "./sampler.ts";
import { asRecorderWork } from "./stall-watch.ts";

/** The stop blocks the event loop in proportion to these, so a long recording looks less often. */
const MOST_PROFILE_SAMPLES = 120_000;
const FINEST_INTERVAL_MICROS = 1000;
/** For a run, whose length is not known. */
const RUN_INTERVAL_MICROS = 2000;

export interface FlightResult {
  samples: FlightSample[];
  /** `bytes` is the `.cpuprofile` file. */
  profile?: { bytes: Buffer; summary: ProfileSummary };
  notes: string[];
}

/** One recording of this process. Whatever fails in the profiler becomes a note, and the samples go on. */
export class Flight {
  /** Resolves at the end of its time, or after `stop`. */
  readonly result: Promise<FlightResult>;
  private readonly sampler = new Sampler();
  private readonly stopping = new AbortController();

  private constructor(
    seconds: number | undefined,
    private readonly intervalMicros: number,
    private readonly profiler: RunningProfiler | undefined,
    private readonly notes: string[],
  ) {
    const overrun = `It stopped at the limit of ${MAX_FLIGHT_SECONDS / 60} minutes, before the run's end.`;
    const timer = setTimeout(() => this.stop(seconds ? undefined : overrun), (seconds ?? MAX_FLIGHT_SECONDS) * 1000);
    this.result = new Promise((resolve) => {
      this.stopping.signal.addEventListener("abort", () => {
        clearTimeout(timer);
        resolve(this.conclude());
      });
    });
  }

  /** Without `seconds` it is for a run, and lasts until `stop`. */
  static async start(seconds?: number): Promise<Flight> {
    const interval = seconds
      ? Math.max(FINEST_INTERVAL_MICROS, Math.ceil((seconds * 1000) / MOST_PROFILE_SAMPLES) * 1000)
      : RUN_INTERVAL_MICROS;
    const notes: string[] = [];
    const profiler = await startProfiler(interval).catch((error) => {
      notes.push(`The profiler could not start: ${messageOf(error)}`);
      return undefined;
    });
    return new Flight(seconds, interval, profiler, notes);
  }

  get samples(): readonly FlightSample[] {
    return this.sampler.samples;
  }

  get isStopped(): boolean {
    return this.stopping.signal.aborted;
  }

  stop(note?: string): void {
    if (note && !this.isStopped) this.notes.push(note);
    this.stopping.abort();
  }

  private async conclude(): Promise<FlightResult> {
    const { sampler, notes } = this;
    sampler.stop();
    const profile = await this.takeProfile().catch((error) => {
      notes.push(`The profile could not be taken: ${messageOf(error)}`);
      return undefined;
    });
    return { samples: sampler.samples, profile, notes };
  }

  /** Sockets and heartbeats get a turn between its long steps. */
  private async takeProfile(): Promise<FlightResult["profile"]> {
    if (!this.profiler) return undefined;
    const { profile, stopMillis } = this.profiler.stop();
    await nextTurn();
    const bytes = asRecorderWork(() => Buffer.from(JSON.stringify(profile)));
    await nextTurn();
    const hot = await asRecorderWork(() => hotFunctionsOf(profile));
    const { startMillis } = this.profiler;
    return { bytes, summary: { intervalMicros: this.intervalMicros, startMillis, stopMillis, ...hot } };
  }
}
