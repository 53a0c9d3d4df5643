import { networkInterfaces } from "node:os";
import type { RankingModel } from "@tarpon/shared/analysis";
import type { RunOptions } from "@tarpon/shared/contracts";
import type { Program, RunScope } from "@tarpon/shared/matrix";
import { Big, type Message } from "@tarpon/shared/message";
import type { MessageRecord } from "@tarpon/shared/report";
import type { ServiceEvent } from "@tarpon/shared/services";
import { StallBlame } from "../flight/stall-blame.ts";
import { type Crossing, type Environment, nowMicros, toMessageRecord } from "../services/index.ts";
import { Analyst } from "./diagnosis/analyst.ts";
import type { MessageHistory } from "./history.ts";
import { hostWith } from "./host.ts";
import { Inbox } from "./inbox.ts";
import type { Recorder } from "./recorder.ts";
import type { RunControl } from "./run-control.ts";
import { SecretNames } from "./secret-names.ts";
import { Waiter } from "./waiter.ts";

/** What the runner's operator lets a matrix do to the machine. Nothing, unless said. */
export interface MachineAccess {
  allowScripts?: boolean;
  /** Paths by `FileAlias`. */
  dataFiles?: ReadonlyMap<string, string>;
}

export interface RunSetting {
  environment: Environment;
  options: RunOptions;
  history?: MessageHistory;
  environmentName?: string;
  machine?: MachineAccess;
  /** What the workspace's marks have taught. Without it, failures are ranked by the default weights. */
  rankingModel?: RankingModel;
  /** The only services that the run starts and records, when others belong to runs beside it. */
  services?: readonly string[];
}

/** What all the cases of one run share. It listens to the environment until it is closed. */
export class RunContext {
  readonly inbox = new Inbox();
  readonly waiter: Waiter;
  readonly scope: RunScope;
  readonly startedAt = nowMicros();
  readonly secrets: SecretNames;
  readonly analyst: Analyst;
  /** The services that rows name or have computed. */
  readonly servicesInUse: Set<string>;
  /** This run's part of long-term storage; kept only for a matrix that searches it. */
  readonly stored: Crossing[] | undefined;
  /** Epoch microseconds by message; kept only for a matrix that measures latency. */
  readonly times: WeakMap<Message, number> | undefined;
  readonly stalls: StallBlame | undefined;
  private lastId = 0;
  private sent: { id: number; crossing: Crossing }[] | undefined;
  private readonly subscriptions: (() => void)[];

  constructor(
    readonly setting: RunSetting,
    readonly program: Program,
    readonly control: RunControl,
    readonly recorder: Recorder,
  ) {
    const { environment, options } = setting;
    const { actions, dictionaries } = program;
    this.waiter = new Waiter(control);
    const tolerance = { precision: Big(options.precision) };
    this.scope = { tolerance, statics: new Map(), dictionaries, state: new Map(), host: hostWith(networkInterfaces) };
    this.servicesInUse = new Set(program.services);
    this.stored = actions.has("retrieve") || actions.has("countStored") ? [] : undefined;
    this.times = actions.has("CheckLatency") ? new WeakMap() : undefined;
    this.secrets = new SecretNames(environment);
    this.analyst = new Analyst(this);
    this.stalls = StallBlame.start(environment);
    const { isOurs } = this;
    this.subscriptions = [
      environment.onTraffic((crossing) => this.crossed(crossing), { records: isOurs }),
      environment.onEvent((event) => isOurs(event.service) && this.heard(event)),
    ];
  }

  readonly isOurs = (service: string): boolean =>
    (this.setting.services?.includes(service) ?? true) || this.servicesInUse.has(service);

  /** Collects what the services send from now on, until the next call. */
  watchSends(on: boolean): { id: number; crossing: Crossing }[] {
    const sent: { id: number; crossing: Crossing }[] = [];
    this.sent = on ? sent : undefined;
    return sent;
  }

  /** Puts a stored message into the present case's report, and returns its id there. */
  recall(record: MessageRecord): number {
    const id = ++this.lastId;
    this.recorder.add({ type: "message", message: { ...record, id }, persist: false, recalled: true });
    return id;
  }

  close(): void {
    for (const unsubscribe of this.subscriptions) unsubscribe();
    this.waiter.close();
    this.stalls?.close();
  }

  private crossed(crossing: Crossing): void {
    const { service, at, traffic, persist } = crossing;
    const id = ++this.lastId;
    this.recorder.add(() => ({ type: "message", message: toMessageRecord(crossing, id), persist }));
    if (persist) this.stored?.push(crossing);
    this.times?.set(traffic.message, at);
    if (traffic.direction === "sent") {
      this.sent?.push({ id, crossing });
      return;
    }
    this.inbox.add(service, id, traffic, at);
    this.analyst.received(id, crossing);
    this.waiter.wake();
  }

  private heard(event: ServiceEvent): void {
    // Or a row would take the last connection's Logon for the new one's.
    if (event.type === "STARTING") this.inbox.forget(event.service, true);
    this.secrets.learn();
    this.analyst.heard(event);
    this.stalls?.heard(event);
    this.recorder.add({ type: "service", event });
  }
}
