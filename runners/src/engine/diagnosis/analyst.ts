import type { Diagnosis } from "@tarpon/shared/analysis";
import { messageOf, type Problem } from "@tarpon/shared/problems";
import type { ServiceEvent } from "@tarpon/shared/services";
import { type Crossing, nowMicros, type Traffic } from "../../services/index.ts";
import type { Matcher } from "../matcher.ts";
import type { RunContext } from "../run-context.ts";
import { Stopped } from "../run-control.ts";
import type { RunningRow } from "../running-row.ts";
import type { Circumstances } from "./absence.ts";
import { diagnose } from "./diagnose.ts";
import { LateWatch, type Watch } from "./late-watch.ts";
import { Lead } from "./lead.ts";
import { Requests } from "./requests.ts";
import { type Pass, Search } from "./search.ts";
import { Seen } from "./seen.ts";
import { Wish } from "./wish.ts";

/** How long the command line and the agent wait, after the last case, for a message that may only be late. */
export const LINGER_MILLIS = 500;

const OUTAGES: ReadonlySet<ServiceEvent["type"]> = new Set(["LOGGEDOFF", "WARNING", "ERROR"]);

export interface Finding extends Omit<Watch, "amend"> {
  diagnosis: Diagnosis;
}

/** A run's failure analysis. Whatever goes wrong in it is a warning: verdicts do not depend on it. */
export class Analyst {
  readonly warnings: Problem[] = [];
  readonly late: LateWatch;
  /** 0 between cases. */
  private caseOrder = 0;
  private readonly requests = new Requests();
  private readonly outages = new Map<string, ServiceEvent>();

  constructor(private readonly run: RunContext) {
    this.late = new LateWatch(run.setting.rankingModel);
  }

  beginCase(order: number): void {
    this.caseOrder = order;
  }

  endCase(): void {
    this.caseOrder = 0;
    this.requests.endCase();
  }

  sent(row: number, id: number, { service, traffic, at }: Crossing): void {
    this.requests.add({ message: this.see(id, service, traffic), row, caseOrder: this.caseOrder, at });
  }

  received(id: number, { service, traffic, at }: Crossing): void {
    if (this.late.isOpen) this.guarded(() => this.late.offer(this.see(id, service, traffic), at, this.caseOrder));
  }

  heard(event: ServiceEvent): void {
    if (OUTAGES.has(event.type)) this.outages.set(event.service, event);
  }

  /** Does not wait, so that no message can come between it and the watch that follows. */
  examine(row: RunningRow, matcher: Matcher, pass: Pass, deadline: number): Finding | undefined {
    return this.guarded(() => {
      const deadlineMicros = nowMicros() - Math.round((performance.now() - deadline) * 1000);
      const isAdmin = pass.list === this.run.inbox.listOf(row.serviceName, true);
      const wish = new Wish(row, matcher, isAdmin, this.caseOrder, deadlineMicros, this.requests);
      const search = new Search(row, wish, pass, (service, { id, traffic }) => this.see(id, service, traffic));
      const leads = search.finds.map((find) => new Lead(wish, find));
      const diagnosis = diagnose(wish, leads, {
        circumstances: this.circumstancesOf(row, wish),
        isPartial: search.isPartial,
        model: this.run.setting.rankingModel,
      });
      return { diagnosis, wish, wasAnswered: leads.some(({ owner, isElsewhere }) => owner === "row" && !isElsewhere) };
    });
  }

  /** Waits while a failed row's message may still come. A stop only ends the wait: every case has run. */
  async linger(milliseconds: number): Promise<void> {
    const { waiter, setting } = this.run;
    const isOver = () => {
      const awaited = this.late.awaited(nowMicros());
      return !setting.environment
        .all()
        .some((each) => awaited.has(each.name) && each.isRunning && each.running().connected);
    };
    try {
      await waiter.poll(isOver, milliseconds);
    } catch (error) {
      if (!(error instanceof Stopped)) this.warn(error);
    }
  }

  guarded<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      this.warn(error);
      return undefined;
    }
  }

  private warn(error: unknown): void {
    const message = `The cause of a failure could not be worked out: ${messageOf(error)}`;
    if (!this.warnings.length) this.warnings.push({ severity: "warning", message });
  }

  private see(id: number, service: string, traffic: Traffic): Seen {
    return new Seen(id, service, traffic, this.run.secrets.of(service), this.run.program.dictionaries);
  }

  private circumstancesOf(row: RunningRow, wish: Wish): Circumstances {
    const managed = row.managed();
    const service = managed.isRunning ? managed.running() : undefined;
    const isDown = !service?.connected;
    const since = Math.min(wish.subjects.at(-1)?.at ?? Number.POSITIVE_INFINITY, wish.deadline - wish.timeout * 1000);
    const last = this.outages.get(wish.service);
    // A server that loses one client may have kept the one that matters.
    const isRecent = last !== undefined && last.at >= since && (isDown || managed.type.declaration.role === "client");
    const outage = isRecent ? last.message : isDown ? service?.whyNotConnected : undefined;
    return { isDown, outage, loss: row.loss?.reason };
  }
}
