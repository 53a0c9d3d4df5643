/** Thrown through the rows of a run that has been stopped. */
export class Stopped extends Error {
  constructor() {
    super("The run was stopped.");
  }
}

/** Pauses, steps and stops a run from outside. A pause takes hold before the next row; a stop, at once. */
export class RunControl {
  /** What an `AskForContinue` row asks, while it waits. */
  question: string | undefined;
  /** The row that a pause holds back. Unset while the one before it is still under way. */
  heldRow: number | undefined;
  onHeld?: () => void;
  private state: "running" | "paused" | "about to step" | "stepping" = "running";
  private readonly aborter = new AbortController();
  private readonly listeners = new Set<() => void>();

  get paused(): boolean {
    return this.state === "paused";
  }

  get stopped(): boolean {
    return this.aborter.signal.aborted;
  }

  get signal(): AbortSignal {
    return this.aborter.signal;
  }

  pause(question?: string): void {
    this.change("paused", question ?? this.question);
  }

  /** Lets one row run, then pauses again. */
  step(): void {
    this.change("about to step");
  }

  resume(): void {
    this.change("running");
  }

  stop(): void {
    this.aborter.abort(new Stopped());
    this.change("running");
  }

  holdBefore(row: number): void {
    if (!this.paused) return;
    this.heldRow = row;
    this.onHeld?.();
  }

  /** A step is for the next action to begin, not for one that was already waiting. */
  actionBegan(): void {
    if (this.state === "about to step") this.state = "stepping";
  }

  actionEnded(): void {
    if (this.state === "stepping") this.change("paused");
  }

  /** Returns the way to stop listening. */
  onChange(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  private change(state: RunControl["state"], question?: string): void {
    this.state = this.stopped ? "running" : state;
    this.question = question;
    if (!this.paused) this.heldRow = undefined;
    for (const listener of this.listeners) listener();
  }
}
