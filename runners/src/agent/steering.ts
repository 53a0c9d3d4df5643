import {
  MAX_PAUSE_HOURS,
  MAX_QUESTION_LENGTH,
  type NumberedCommand,
  type Pause,
  shortText,
} from "@tarpon/shared/contracts";
import { RunControl } from "../engine/index.ts";
import type { Environment } from "../services/index.ts";

export interface SteeringListener {
  changed(): void;
  /** The run is to stop, for this reason. */
  gaveUp(reason: string): void;
}

/** Pauses a run for its users and for its services, and says why it waits. */
export class Steering {
  readonly control = new RunControl();
  /** The number of the last command. Each answer of the API repeats it. */
  obeyed = 0;
  private hold?: { services: string[]; wake(isWaived: boolean): void };
  private patience?: NodeJS.Timeout;

  constructor(private readonly listener: SteeringListener) {
    this.control.onHeld = () => this.changed();
    this.control.onChange(() => {
      if (this.control.stopped) this.hold?.wake(true);
      this.changed();
    });
  }

  get pause(): Pause | null {
    const { paused, question, heldRow } = this.control;
    if (this.hold) return { cause: "services", services: this.hold.services };
    if (!paused) return null;
    if (question === undefined) return { cause: "requested", row: heldRow };
    return { cause: "question", question: shortText(question, MAX_QUESTION_LENGTH) };
  }

  obey({ number, command }: NumberedCommand): void {
    if (number <= this.obeyed) return;
    this.obeyed = number;
    if (command === "pause") {
      this.control.pause();
      return;
    }
    this.hold?.wake(true);
    this.hold = undefined;
    if (command === "step") this.control.step();
    else this.control.resume();
  }

  /** Waits for logons that are under way. With `holds`, also for services that are down, unless a user goes on. */
  async awaitServices(
    environment: Environment,
    names: readonly string[],
    { holds }: { holds: boolean },
  ): Promise<void> {
    const services = () => environment.all().filter(({ name }) => names.includes(name));
    const isDown = ({ status }: { status: string }) => status !== "STARTED";
    const down = () =>
      services()
        .filter(isDown)
        .map(({ name }) => name);
    while (!this.control.stopped) {
      await Promise.allSettled(
        services().map(async (service) => (isDown(service) ? undefined : service.running().ready())),
      );
      if (!holds || down().length === 0 || this.control.stopped) return;
      let stopListening = () => {};
      const isWaived = await new Promise<boolean>((wake) => {
        const look = () => {
          this.hold = { services: down(), wake };
          if (this.hold.services.length === 0) wake(false);
          this.changed();
        };
        stopListening = environment.onEvent(look);
        look();
      });
      stopListening();
      this.hold = undefined;
      this.changed();
      if (isWaived) return;
    }
  }

  close(): void {
    clearTimeout(this.patience);
  }

  private changed(): void {
    if (this.pause) {
      const reason = `The run was paused for ${MAX_PAUSE_HOURS} hours, so it was stopped.`;
      this.patience ??= setTimeout(() => this.listener.gaveUp(reason), MAX_PAUSE_HOURS * 3_600_000).unref();
    } else {
      clearTimeout(this.patience);
      this.patience = undefined;
    }
    if (!this.control.stopped) this.listener.changed();
  }
}
