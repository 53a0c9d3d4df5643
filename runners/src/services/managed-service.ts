import { setTimeout as delay } from "node:timers/promises";
import type { DictionarySet } from "@tarpon/shared/dictionary";
import type { Plugins } from "@tarpon/shared/plugins";
import { formatProblem, messageOf } from "@tarpon/shared/problems";
import {
  type CommonSettings,
  parseSettings,
  type ServiceConfig,
  type ServiceEvent,
  type ServiceStatus,
} from "@tarpon/shared/services";
import { Taps } from "../transport/taps.ts";
import type { Router } from "./address-guard.ts";
import { nowMicros } from "./clock.ts";
import type { Service, ServiceHost, ServiceState, ServiceType, Traffic } from "./service.ts";

/** A message as its environment saw it cross. */
export interface Crossing {
  service: string;
  /** Epoch microseconds. */
  at: number;
  traffic: Traffic;
  secretFields: ReadonlySet<string> | undefined;
  /** False when the service's settings keep it out of the message store. */
  persist: boolean;
}

export interface Surroundings {
  dictionaries: DictionarySet;
  plugins: Plugins;
  state: ServiceState;
  readLocalFile?: ServiceHost["readLocalFile"];
  route: Router;
  onEvent(event: ServiceEvent): void;
  onCrossing(crossing: Crossing): void;
}

/** Over all the services of this process. */
export const messagesCrossed = { sent: 0, received: 0 };

const REPORTED_STATUSES = new Set<string>(["STARTED", "WARNING", "ERROR"]);

/** One service's life: its settings, its status, and the instance that is running, if one is. */
export class ManagedService {
  status: ServiceStatus = "CREATED";
  /** Microseconds from the last send to the message that next came in. */
  latency = 0;
  readonly taps = new Taps();
  private instance?: Service;
  private listedTypes?: { names: Set<string>; areKept: boolean };
  private awaitingSince?: number;
  private lastFault?: string;
  /** Starts and stops take turns, so that neither finds the other half done. */
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    public config: ServiceConfig,
    readonly type: ServiceType,
    private readonly surroundings: Surroundings,
  ) {}

  get name(): string {
    return this.config.name;
  }

  get isRunning(): boolean {
    return this.status === "STARTED" || this.status === "WARNING";
  }

  get secretFields(): ReadonlySet<string> | undefined {
    return this.instance?.secretFields;
  }

  running(): Service {
    if (this.instance && this.isRunning) return this.instance;
    const why = this.status === "ERROR" && this.lastFault ? `: ${this.lastFault}` : ".";
    throw new Error(`The service "${this.name}" is not running${why}`);
  }

  /** The running instance, or else one that is never started: enough to read and change what it has stored. */
  async runningOrAtRest(): Promise<Service> {
    return this.instance ?? this.create(this.settings());
  }

  settings(): CommonSettings {
    const { settings, problems } = parseSettings(this.config, {}, this.surroundings.plugins);
    if (settings) return settings;
    const errors = problems.filter(({ severity }) => severity === "error");
    throw new Error(errors.map(formatProblem).join(" "));
  }

  /** Whether messages of this type reach rows and records at all. */
  keeps(messageName: string): boolean {
    return !this.listedTypes || this.listedTypes.names.has(messageName) === this.listedTypes.areKept;
  }

  /** Does nothing to a service that is running. */
  start(): Promise<void> {
    return this.inTurn(async () => {
      if (this.isRunning) return;
      await this.dispose();
      this.announce("INFO", "STARTING", "Starting");
      try {
        const settings = this.settings();
        if (settings.waitingTimeBeforeStarting) await delay(settings.waitingTimeBeforeStarting);
        this.instance = await this.create(settings);
        await this.instance.start();
      } catch (error) {
        await this.dispose().catch(() => {});
        this.announce("ERROR", "ERROR", messageOf(error));
        throw error;
      }
      if (this.status === "STARTING") this.announce("INFO", "STARTED", "Started");
    });
  }

  stop(): Promise<void> {
    return this.inTurn(async () => {
      if (!this.instance) return;
      this.announce("INFO", "DISPOSING", "Stopping");
      try {
        await this.dispose();
        this.announce("INFO", "DISPOSED", "Stopped");
      } catch (error) {
        this.announce("ERROR", "ERROR", `It did not stop cleanly: ${messageOf(error)}`);
      }
    });
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.turn.then(work);
    this.turn = done.catch(() => {});
    return done;
  }

  private async dispose(): Promise<void> {
    try {
      await this.instance?.stop();
    } finally {
      this.instance = undefined;
    }
  }

  private create(settings: CommonSettings): Service | Promise<Service> {
    const { dictionaries, state } = this.surroundings;
    const uri = settings.dictionaryName;
    const dictionary = uri ? dictionaries.find(uri) : undefined;
    if (uri && !dictionary) throw new Error(dictionaries.explainMissing(uri));
    const names = new Set(settings.storedMessageTypes?.split(/[\s,]+/).filter(Boolean));
    this.listedTypes = names.size ? { names, areKept: !settings.invertStoredMessageTypes } : undefined;
    const host: ServiceHost = {
      name: this.name,
      dictionary,
      state,
      readLocalFile: this.surroundings.readLocalFile,
      route: this.surroundings.route,
      taps: this.taps,
      traffic: (traffic) => this.crossed(traffic, settings.persistMessages),
      event: (level, type, message) => this.heard(level, type, message),
    };
    return this.type.create(settings, host);
  }

  private crossed(traffic: Traffic, persist: boolean): void {
    const at = nowMicros();
    messagesCrossed[traffic.direction]++;
    if (traffic.direction === "sent") this.awaitingSince = at;
    else if (this.awaitingSince !== undefined)
      [this.latency, this.awaitingSince] = [at - this.awaitingSince, undefined];
    if (traffic.rejected === undefined && !this.keeps(traffic.message.name)) return;
    this.surroundings.onCrossing({ service: this.name, at, traffic, secretFields: this.secretFields, persist });
  }

  private heard(level: ServiceEvent["level"], type: ServiceEvent["type"], message: string): void {
    // A service that is being stopped may still complain of its lost connection.
    const isAlive = this.isRunning || this.status === "STARTING";
    if (isAlive && REPORTED_STATUSES.has(type)) this.announce(level, type as "STARTED" | "WARNING" | "ERROR", message);
    else this.surroundings.onEvent({ service: this.name, at: nowMicros(), level, type, message });
  }

  private announce(level: ServiceEvent["level"], status: Exclude<ServiceStatus, "DISABLED">, message: string): void {
    this.status = status;
    if (status === "ERROR") this.lastFault = message;
    this.surroundings.onEvent({ service: this.name, at: nowMicros(), level, type: status, message });
  }
}
