import { bugsOf, compareMessages, FilterMessage } from "@tarpon/shared/compare";
import { type ActionStep, CellError, type Variables } from "@tarpon/shared/matrix";
import { Filter, MapMessage, type Message, mapOf, quoteValue, toText, type Value } from "@tarpon/shared/message";
import type { BugReport, Verification } from "@tarpon/shared/report";
import type { CommonSettings } from "@tarpon/shared/services";
import type { ManagedService, Service, Traffic } from "../services/index.ts";
import type { Loss } from "../services/service.ts";
import type { ActionContext, ReplyCheck } from "./action-context.ts";
import { count, receive, untypedFilter } from "./actions/receive.ts";
import type { Finding } from "./diagnosis/analyst.ts";
import { type Arrival, Checkpoint, type MessageList } from "./inbox.ts";
import { lossIn, whyCountIsUnsafe } from "./losses.ts";
import type { RunContext } from "./run-context.ts";
import { verifyReply } from "./verify-reply.ts";

const NO_FIELDS = new MapMessage();

/** An action row while it runs: its cells as evaluated, and what its handler found. */
export class RunningRow implements ActionContext {
  input: Message = NO_FIELDS;
  timeout = 0;
  serviceName = "";
  checkpointName = "";
  description: string | undefined;
  /** When its cells had been evaluated, by `performance.now()`. */
  beganAt: number | undefined;

  /** Its status if the handler returns. One that throws has failed. */
  status: "PASSED" | "CONDITIONALLY_PASSED" = "PASSED";
  messageId: number | undefined;
  /** Called only when the row is reported, off the hot path. */
  verifications: (() => Verification[]) | undefined;
  moreSimilar: number | undefined;
  bugs: BugReport[] | undefined;
  /** Names of this row's own cells that hold secrets. */
  secretCells: string[] | undefined;
  checkpoint: Checkpoint | undefined;
  /** Why no message matched. */
  finding: Finding | undefined;

  private extras: Message = NO_FIELDS;
  private count: Filter | undefined;
  private readonly viewed: MessageList[] = [];

  constructor(
    readonly step: ActionStep,
    readonly run: RunContext,
    readonly variables: Variables,
  ) {}

  evaluateCells(): void {
    const { step, variables } = this;
    if (step.service) {
      this.serviceName = step.service(variables);
      this.run.servicesInUse.add(this.serviceName);
    }
    if (step.timeout) this.timeout = step.timeout(variables);
    if (step.filterReference) variables.unset(step.filterReference);
    if (step.input) this.input = step.input(variables);
    if (step.filterReference) variables.set(step.filterReference, this.input);
    if (step.extras) {
      this.extras = step.extras(variables);
      if (step.action.kind === "map" || step.action.kind === "none") {
        this.input = mapOf([...this.input.entries(), ...this.extras.entries()]);
      }
    }
    if (step.count) this.count = step.count(variables);
    if (step.checkpoint) this.findCheckpoint(step.checkpoint(variables));
    this.beganAt = performance.now();
  }

  /** A field cell, or one of the action's own `#` columns. */
  cell(column: string): Value | undefined {
    return (column.startsWith("#") ? this.extras : this.input).get(column) ?? undefined;
  }

  /** One of the action's own `#` columns is set, and its expression gave null. */
  isNull(column: string): boolean {
    return this.extras.get(column) === null;
  }

  text(column: string): string {
    const value = this.cell(column);
    if (value === undefined || value instanceof Filter) {
      throw new CellError(column, value ? `${value.describe()} is a condition, not a value.` : "It has no value.");
    }
    return toText(value);
  }

  isOn(column: string): boolean {
    return /^(?:y|true)$/i.test(toText(this.cell(column) ?? ""));
  }

  managed(): ManagedService {
    return this.run.setting.environment.get(this.serviceName);
  }

  service(): Service {
    return this.managed().running();
  }

  settings(): CommonSettings {
    return this.managed().settings();
  }

  get runKey(): object {
    return this.run.control;
  }

  receive(conditions: Message, list: "admin" | "application" = "application"): Promise<Message> {
    return receive(this, untypedFilter(conditions), list === "admin");
  }

  countMatching(conditions: Message): Promise<Value> {
    return count(this, untypedFilter(conditions));
  }

  /** A list of the row's service, which must be running, and where the row's checkpoint starts in it. */
  view(isAdmin: boolean): { list: MessageList; from: number } {
    const { whyRowsSeeNothing } = this.service();
    if (whyRowsSeeNothing) throw new Error(`"${this.serviceName}" shows rows no messages: ${whyRowsSeeNothing}.`);
    const list = this.run.inbox.listOf(this.serviceName, isAdmin);
    this.run.inbox.throwIfOverflowed(list);
    if (!this.viewed.includes(list)) this.viewed.push(list);
    return { list, from: this.checkpoint?.positions.get(list) ?? 0 };
  }

  /** The first of what is missing from the messages that the row has looked at. */
  get loss(): Loss | undefined {
    return this.viewed.map((list) => lossIn(this.managed(), list, this.checkpoint)).find(Boolean);
  }

  arrivals(isAdmin: boolean): Arrival[] {
    const { list, from } = this.view(isAdmin);
    return list.items.slice(from);
  }

  received(list: "admin" | "application"): readonly Traffic[] {
    return this.arrivals(list === "admin").map(({ traffic }) => traffic);
  }

  reference(name: string): Value | undefined {
    return this.variables.references.get(name);
  }

  /** Moves a smart checkpoint past a message that the row took. */
  passBy(list: MessageList, position: number): void {
    if (this.checkpointName.startsWith("!")) this.checkpoint?.positions.set(list, position + 1);
  }

  /** Holds one value against a cell, known bugs included. Returns why it fails, if it does. */
  judge(actual: Value, expected: Value): string | undefined {
    const filter = new FilterMessage("", "", {}).set("value", expected);
    const options = { tolerance: this.run.scope.tolerance, failUnexpected: "N" } as const;
    const comparison = compareMessages(mapOf([["value", actual]]), filter, options);
    this.bugs = bugsOf(comparison);
    if (comparison.status === "CONDITIONALLY_PASSED") this.status = comparison.status;
    if (comparison.status !== "FAILED") return undefined;
    const hint = comparison.children?.[0]?.hint;
    return `expected ${expected instanceof Filter ? expected.describe() : quoteValue(expected)}${hint ? ` (${hint})` : ""}`;
  }

  expectNoLoss(): void {
    const doubt = whyCountIsUnsafe(this.loss, () => this.managed());
    if (doubt) throw new Error(`The row needs every message, but ${doubt}`);
  }

  /** Whether its `#messages_count` takes 0. */
  get allowsNone(): boolean {
    return this.count?.judge(0, this.run.scope.tolerance).status === "PASSED";
  }

  expectCount(actual: number): Value {
    if (!this.count) throw new CellError("#messages_count", "It has no value.");
    const doubt = whyCountIsUnsafe(this.loss, () => this.managed());
    if (doubt) throw new Error(`Counted ${actual}, but ${doubt}`);
    const fault = this.judge(actual, this.count);
    if (fault) throw new CellError("#messages_count", `Counted ${actual}, but ${fault}.`);
    return mapOf([["ActualCount", actual]]);
  }

  verify(reply: Traffic, check: ReplyCheck): void {
    verifyReply(this, reply, check);
  }

  conceal(column: string): void {
    this.secretCells = [...(this.secretCells ?? []), column];
  }

  sleep(milliseconds: number): Promise<void> {
    return this.run.waiter.sleep(milliseconds);
  }

  get signal(): AbortSignal {
    return this.run.control.signal;
  }

  get definition(): ActionStep["definition"] {
    return this.step.definition;
  }

  waitUntil(holds: () => boolean, milliseconds: number): Promise<boolean> {
    return this.run.waiter.poll(holds, milliseconds);
  }

  unlessStopped<Result>(work: Promise<Result>): Promise<Result> {
    return this.run.waiter.unlessStopped(work);
  }

  sending(transmit: () => Traffic | Promise<Traffic>): Message | Promise<Message> {
    const sent = this.run.watchSends(true);
    const finish = (traffic: Traffic) => {
      this.run.watchSends(false);
      const own = sent.find(({ crossing }) => crossing.traffic === traffic);
      this.messageId = own?.id;
      if (own) this.run.analyst.sent(this.step.row, own.id, own.crossing);
      return traffic.message;
    };
    const traffic = transmit();
    return traffic instanceof Promise ? this.unlessStopped(traffic).then(finish) : finish(traffic);
  }

  private findCheckpoint(name: string): void {
    this.checkpointName = name;
    const found = this.variables.references.get(name) ?? this.variables.statics.get(name);
    if (!(found instanceof Checkpoint)) throw new CellError("#check_point", `No checkpoint "${name}" has been taken.`);
    this.checkpoint = found;
  }
}
