import { performance } from "node:perf_hooks";
import { setImmediate as nextTurn } from "node:timers/promises";
import { type RunControl, Stopped } from "./run-control.ts";

/** How long rows may hold the event loop before heartbeats and sockets get a turn. */
const LONGEST_TURN_MS = 10;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** All of a run's waiting, which is for one thing at a time. Deadlines are on the clock of `performance.now()`. */
export class Waiter {
  private resolve?: () => void;
  private deadline = 0;
  /** Kept between waits: most end early, and setting a timer for each would cost a tenth of a round trip. */
  private timer?: NodeJS.Timeout;
  private timerDeadline = Number.POSITIVE_INFINITY;
  private turnStart = performance.now();
  private readonly stopListening: () => void;

  constructor(private readonly control: RunControl) {
    this.stopListening = control.onChange(() => this.wake());
  }

  /** Resolves on `wake` or at the deadline, so the caller must look again at what it waits for. */
  until(deadline: number): Promise<void> {
    this.throwIfStopped();
    this.deadline = deadline;
    if (!this.timer || deadline < this.timerDeadline) this.setTimer();
    return new Promise((resolve) => {
      this.resolve = resolve;
    });
  }

  wake(): void {
    const { resolve } = this;
    if (!resolve) return;
    this.resolve = undefined;
    this.turnStart = performance.now();
    resolve();
  }

  async sleep(milliseconds: number): Promise<void> {
    const deadline = performance.now() + milliseconds;
    while (performance.now() < deadline) await this.until(deadline);
    await this.readSockets();
  }

  /** Whether `holds` became true in time. */
  async poll(holds: () => boolean, milliseconds: number): Promise<boolean> {
    const deadline = performance.now() + milliseconds;
    while (!holds() && performance.now() < deadline) await this.until(Math.min(deadline, performance.now() + 10));
    return holds();
  }

  async whilePaused(deadline = Number.POSITIVE_INFINITY): Promise<void> {
    while (this.control.paused && performance.now() < deadline) await this.until(deadline);
    this.throwIfStopped();
  }

  /** Waits for work that cannot be called off, but no longer than until a stop. */
  async unlessStopped<Result>(work: Promise<Result>): Promise<Result> {
    let isDone = false;
    const done = () => {
      isDone = true;
      this.wake();
    };
    work.then(done, done);
    while (!isDone) await this.until(Number.POSITIVE_INFINITY);
    return work;
  }

  get isTurnOver(): boolean {
    return performance.now() - this.turnStart > LONGEST_TURN_MS;
  }

  /** Takes in what has reached the machine, so that a busy runner does not judge a message missing. */
  async readSockets(): Promise<void> {
    // Two turns have a whole poll phase between them, whichever phase this is.
    await nextTurn();
    await nextTurn();
    this.turnStart = performance.now();
    this.throwIfStopped();
  }

  throwIfStopped(): void {
    if (this.control.stopped) throw new Stopped();
  }

  close(): void {
    clearTimeout(this.timer);
    this.stopListening();
  }

  private setTimer(): void {
    clearTimeout(this.timer);
    const delay = Math.min(Math.max(Math.ceil(this.deadline - performance.now()), 0), LONGEST_TIMER_MS);
    this.timerDeadline = this.deadline;
    this.timer = setTimeout(() => {
      this.timer = undefined;
      if (performance.now() >= this.deadline) this.wake();
      else if (this.resolve) this.setTimer();
    }, delay);
  }
}
