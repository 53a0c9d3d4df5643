import type { RunEvent, RunListener } from "@tarpon/shared/report";

const EVENTS_PER_SETTLE = 2000;
/** With this many events not yet safe, rows wait for the listeners. */
const MOST_UNSETTLED = 4 * EVENTS_PER_SETTLE;

/**
 * Passes a run's events to its listeners, in order. They are made and delivered while the run waits for its
 * counterparty, so that reporting adds little to a round trip.
 */
export class Recorder {
  /** The first thing that a listener could not do. */
  failure: { cause: unknown } | undefined;
  private queue: (RunEvent | (() => RunEvent))[] = [];
  private flushing?: NodeJS.Immediate;
  private unsettled = 0;
  private settling?: Promise<void>;

  constructor(
    private readonly listeners: readonly RunListener[],
    private readonly onFailure: () => void,
  ) {}

  add(event: RunEvent | (() => RunEvent)): void {
    this.queue.push(event);
    this.flushing ??= setImmediate(() => this.flush());
  }

  get isBehind(): boolean {
    return this.unsettled >= MOST_UNSETTLED;
  }

  /** Resolves once everything so far is written, or has failed. */
  async settle(): Promise<void> {
    this.flush();
    // A settle that begins from here on covers it all, so a flood of messages cannot keep this waiting.
    await this.settling;
    await (this.settling ?? this.startSettling());
  }

  flush(): void {
    clearImmediate(this.flushing);
    this.flushing = undefined;
    const { queue } = this;
    this.queue = [];
    for (const item of queue) {
      try {
        this.deliver(typeof item === "function" ? item() : item);
      } catch (error) {
        this.fail(error);
      }
    }
    this.unsettled += queue.length;
    if (this.unsettled >= EVENTS_PER_SETTLE && !this.settling) this.startSettling();
  }

  private deliver(event: RunEvent): void {
    for (const listener of this.listeners) {
      try {
        listener.onEvent(event);
      } catch (error) {
        this.fail(error);
      }
    }
  }

  private startSettling(): Promise<void> {
    this.unsettled = 0;
    const each = this.listeners.map(async (listener) => listener.settle?.());
    this.settling = Promise.all(each.map((settled) => settled.catch((error) => this.fail(error)))).then(() => {
      this.settling = undefined;
    });
    return this.settling;
  }

  private fail(cause: unknown): void {
    this.failure ??= { cause };
    this.onFailure();
  }
}
