import { performance } from "node:perf_hooks";
import type { Problem } from "@tarpon/shared/problems";
import { formatDuration, plural, type RunnerStall, stallInWords } from "@tarpon/shared/report";
import type { ServiceEvent } from "@tarpon/shared/services";
import type { Environment } from "../services/index.ts";
import { overlap, type Stall, StallWatch, shortestStallMillis } from "./stall-watch.ts";

/** Stalls that leave a row more of its timeout than this are not held to have failed it. */
const SHARE_OF_TIMEOUT = 0.5;
/** A peer that gave up during a stall is found to be gone at once. */
const SESSION_LOSS_WITHIN_MS = 2000;
const MOST_WARNINGS = 20;

interface FailedRow {
  step: { row: number };
  serviceName: string;
  timeout: number;
  /** When its cells had been evaluated, by `performance.now()`. */
  beganAt: number | undefined;
}

interface LostSession {
  stall: Stall;
  regainedAt?: number;
}

/** Tells which of a run's failures the runner's own stalls may explain. It judges nothing. */
export class StallBlame {
  private readonly lostSessions = new Map<string, LostSession>();
  private readonly told: Problem[] = [];
  private untold = 0;

  private constructor(
    private readonly environment: Environment,
    private readonly watch: StallWatch,
  ) {}

  static start(environment: Environment): StallBlame | undefined {
    const shortestMillis = shortestStallMillis();
    return shortestMillis > 0 ? new StallBlame(environment, new StallWatch(shortestMillis)) : undefined;
  }

  get warnings(): Problem[] {
    const message = `The runner's stalls may also explain ${plural(this.untold, "more failure")}.`;
    return this.untold ? [...this.told, { severity: "warning", message }] : this.told;
  }

  heard({ service, type }: ServiceEvent): void {
    const lost = this.lostSessions.get(service);
    if (lost && type === "LOGGEDIN") lost.regainedAt ??= performance.now();
    if (type !== "LOGGEDOFF") return;
    const managed = this.environment.all().find(({ name }) => name === service);
    const interval = managed?.isRunning ? managed.running().heartbeatMillis : undefined;
    if (!interval) return;
    const recent = this.watch.endedAfter(performance.now() - SESSION_LOSS_WITHIN_MS);
    const stall = recent.findLast(({ millis }) => millis >= interval);
    if (!stall || stall === lost?.stall) return;
    this.lostSessions.set(service, { stall });
    const opening = stallInWords(this.summarize([stall], "session"));
    const limit = formatDuration(interval / 1000);
    this.warn(`${opening}, longer than the heartbeat interval of "${service}" (${limit}), whose session then ended.`);
  }

  blame({ step: { row }, serviceName, timeout, beganAt }: FailedRow): RunnerStall | undefined {
    if (beganAt === undefined) return undefined;
    const lost = this.lostSessions.get(serviceName);
    if (lost && (lost.regainedAt === undefined || lost.regainedAt > beganAt)) {
      return this.summarize([lost.stall], "session");
    }
    const wait = { start: beganAt, end: beganAt + timeout };
    if (!timeout || performance.now() < wait.end) return undefined;
    const stalls = this.watch.endedAfter(wait.start).filter(({ start }) => start < wait.end);
    if (overlap(stalls, wait) < timeout * SHARE_OF_TIMEOUT) return undefined;
    const stall = this.summarize(stalls, "timeout");
    this.warn(`${stallInWords(stall)} while this row waited, which may have caused its timeout of ${timeout} ms.`, row);
    return stall;
  }

  close(): void {
    this.watch.close();
  }

  /** Several count as one, with the cause of the longest. */
  private summarize(stalls: Stall[], cost: RunnerStall["cost"]): RunnerStall {
    const longest = stalls.reduce((a, b) => (b.millis > a.millis ? b : a));
    const millis = Math.round(stalls.reduce((sum, stall) => sum + stall.millis, 0));
    return { cause: this.watch.causeOf(longest), at: (stalls[0] ?? longest).at, millis, cost };
  }

  private warn(message: string, row?: number): void {
    if (this.told.length < MOST_WARNINGS) this.told.push({ severity: "warning", ...(row && { row }), message });
    else this.untold++;
  }
}
