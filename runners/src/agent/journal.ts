import { type ApiClient, Refusal } from "@tarpon/shared/client";
import {
  type Claim,
  LOG_LEVELS,
  type LogLevel,
  MAX_LINES_PER_REPORT,
  MAX_LOG_LINE_LENGTH,
  MAX_NAME_LENGTH,
  type RunnerReport,
  shortText,
} from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import type { ServiceEvent } from "@tarpon/shared/services";
import { z } from "zod";
import { nowMicros } from "../services/index.ts";

export type ReportedState = RunnerReport["states"][number];

/** Of each kind. A service that floods its log must not fill the runner's memory. */
const MAX_WAITING_LINES = 5000;
/** Of each kind, so that a report fits a request whatever its characters. */
const MAX_REPORT_CHARACTERS = 400_000;
const DELAY_MILLIS = { usual: 50, behind: 1000 };

const isAtLeast = (level: LogLevel, least: LogLevel) => LOG_LEVELS.indexOf(level) >= LOG_LEVELS.indexOf(least);
const lineOf = (at: number, level: LogLevel, text: string) => ({
  at,
  level,
  message: shortText(text, MAX_LOG_LINE_LENGTH),
});
const keyOf = (scope: string, service: string) => `${scope} ${service}`;

function batchOf<Item>(items: Iterable<Item>): Item[] {
  const batch: Item[] = [];
  let characters = 0;
  for (const item of items) {
    characters += JSON.stringify(item).length;
    if (batch.length === MAX_LINES_PER_REPORT || (batch.length > 0 && characters > MAX_REPORT_CHARACTERS)) break;
    batch.push(item);
  }
  return batch;
}

const take = <Item>(items: Item[]) => items.splice(0, batchOf(items).length);

/** Lines about services. Those that find no room are counted, and the count takes their place. */
class Backlog<Line extends RunnerReport["logs"][number]> {
  readonly lines: Line[] = [];
  private readonly dropped = new Map<string, { first: Line; count: number }>();

  add(line: Line): void {
    if (this.lines.length < MAX_WAITING_LINES) {
      this.lines.push(line);
      return;
    }
    const key = keyOf(line.scope, line.service);
    const gap = this.dropped.get(key) ?? { first: line, count: 0 };
    gap.count++;
    this.dropped.set(key, gap);
  }

  take(): Line[] {
    for (const { first, count } of this.dropped.values()) {
      const message = `Left out here, since they came faster than they could be stored: ${plural(count, "line")}.`;
      this.lines.push({ ...first, level: "WARN", message });
    }
    this.dropped.clear();
    return take(this.lines);
  }
}

export interface JournalOptions {
  api: Pick<ApiClient, "post">;
  processId: string;
  print?(level: LogLevel, message: string): void;
  logError(doing: string, error: unknown): void;
}

/** Carries statuses, events and logs to the API, in order and once each. */
export class Journal {
  private levels = {
    runner: "INFO" as LogLevel,
    services: "INFO" as LogLevel,
    exceptions: new Map<string, LogLevel>(),
  };
  private readonly events = new Backlog<RunnerReport["events"][number]>();
  private readonly logs = new Backlog<RunnerReport["logs"][number]>();
  private readonly runnerLog: RunnerReport["runnerLog"] = [];
  private readonly states = new Map<string, ReportedState>();
  /** Sent again under the same number until it is answered. */
  private unanswered?: RunnerReport;
  private lastNumber = 0;
  private due?: NodeJS.Timeout;
  private sending = Promise.resolve();
  private isClosed = false;

  constructor(private readonly options: JournalOptions) {}

  follow({ runner, services, exceptions }: Claim["logLevels"]): void {
    const byService = exceptions.map(({ scope, service, level }) => [keyOf(scope, service), level] as const);
    this.levels = { runner, services, exceptions: new Map(byService) };
  }

  /** A line of the runner's own log. */
  say(level: LogLevel, message: string): void {
    if (isAtLeast(level, this.levels.runner)) this.options.print?.(level, message);
    this.keep(level, message);
  }

  /** As `say`, for a line that is printed already. */
  keep(level: LogLevel, message: string): void {
    if (!isAtLeast(level, this.levels.runner) || this.runnerLog.length >= MAX_WAITING_LINES) return;
    this.runnerLog.push(lineOf(nowMicros(), level, message));
    this.sendSoon();
  }

  event(scope: string, { service, at, level, type, message }: ServiceEvent): void {
    this.events.add({ scope, service: shortText(service, MAX_NAME_LENGTH), type, ...lineOf(at, level, message) });
    this.log(scope, { service, at, level }, () => message);
    this.sendSoon();
  }

  log(scope: string, { service, at, level }: Pick<ServiceEvent, "service" | "at" | "level">, text: () => string): void {
    const { exceptions, services } = this.levels;
    const least = (exceptions.size > 0 && exceptions.get(keyOf(scope, service))) || services;
    if (!isAtLeast(level, least)) return;
    this.logs.add({ scope, service: shortText(service, MAX_NAME_LENGTH), ...lineOf(at, level, text()) });
    this.sendSoon();
  }

  state(state: ReportedState): void {
    if (state.service.length > MAX_NAME_LENGTH) return;
    this.states.set(keyOf(state.scope, state.service), {
      ...state,
      message: shortText(state.message, MAX_LOG_LINE_LENGTH),
    });
    this.sendSoon();
  }

  /** Sends one report's worth, which holds the statuses. Never fails. */
  flush(): Promise<void> {
    this.sending = this.sending.then(async () => {
      try {
        if (this.unanswered) await this.send(this.unanswered);
        if (this.hasNews) await this.send(this.nextReport());
      } catch (error) {
        if (error instanceof Refusal) this.unanswered = undefined;
        this.options.logError("reporting statuses and logs", error);
      }
    });
    return this.sending;
  }

  /** Sends what is left, unless the API is known to be out of reach. */
  async close({ sendRest }: { sendRest: boolean }): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.due);
    if (!sendRest) return;
    do await this.flush();
    while (this.hasNews && !this.unanswered);
  }

  private get hasNews(): boolean {
    return this.events.lines.length + this.logs.lines.length + this.runnerLog.length + this.states.size > 0;
  }

  private nextReport(): RunnerReport {
    const states = batchOf(this.states.values());
    for (const { scope, service } of states) this.states.delete(keyOf(scope, service));
    const lines = { events: this.events.take(), logs: this.logs.take(), runnerLog: take(this.runnerLog) };
    return { processId: this.options.processId, number: ++this.lastNumber, states, ...lines };
  }

  private async send(report: RunnerReport): Promise<void> {
    this.unanswered = report;
    await this.options.api.post("/runner/reports", report, z.unknown());
    this.unanswered = undefined;
  }

  private sendSoon(
    millis = this.logs.lines.length > MAX_LINES_PER_REPORT ? DELAY_MILLIS.behind : DELAY_MILLIS.usual,
  ): void {
    if (this.isClosed) return;
    this.due ??= setTimeout(async () => {
      await this.flush();
      this.due = undefined;
      if (this.unanswered || this.hasNews) this.sendSoon(this.unanswered ? DELAY_MILLIS.behind : undefined);
    }, millis);
  }
}
