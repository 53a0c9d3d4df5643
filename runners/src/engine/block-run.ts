import {
  type ActionStep,
  type IfStep,
  type IncludeStep,
  type RepeatStep,
  type Step,
  Variables,
} from "@tarpon/shared/matrix";
import { MapMessage, type Value } from "@tarpon/shared/message";
import { nowMicros } from "../services/index.ts";
import { reasonOf, type StepResult } from "./action-record.ts";
import { handlerOf } from "./actions/index.ts";
import type { CaseTally } from "./case-tally.ts";
import { Outcomes } from "./outcomes.ts";
import type { RunContext } from "./run-context.ts";
import { Stopped } from "./run-control.ts";
import { RunningRow } from "./running-row.ts";

/** Whether the rows that follow should run. */
type GoOn = boolean;

/** Runs the rows that share one set of references: a case, or a before or after block. */
export class BlockRun {
  private readonly variables: Variables;
  private readonly outcomes = new Outcomes();
  /** The references that `#dependencies` may count on. */
  private readonly passed = new Set<string>();
  private failures = 0;

  constructor(
    private readonly run: RunContext,
    private readonly tally: CaseTally,
    statics = run.scope.statics,
  ) {
    this.variables = new Variables({ ...run.scope, statics });
  }

  /** Resolves to whether it reached its end. Throws only when the run is stopped. */
  async runAll(steps: readonly Step[]): Promise<boolean> {
    if (!(await this.runSteps(steps))) return false;
    // A group whose last row stands in a branch that was not taken.
    return this.outcomes.open.map((group) => this.judgeOutcome(group)).every(Boolean);
  }

  private async runSteps(steps: readonly Step[]): Promise<GoOn> {
    for (const step of steps) {
      if (this.mustYield) await this.yield(step);
      const going = this.runStep(step);
      if (!(typeof going === "boolean" ? going : await going)) return false;
      if (step.outcome?.isLast && !this.judgeOutcome(step.outcome.group) && !step.continueOnFailed) return false;
    }
    return true;
  }

  private get mustYield(): boolean {
    const { control, waiter, recorder } = this.run;
    return control.paused || control.stopped || recorder.isBehind || waiter.isTurnOver;
  }

  private async yield(next?: Step): Promise<void> {
    const { control, waiter, recorder } = this.run;
    if (recorder.isBehind) await recorder.settle();
    await waiter.readSockets();
    if (next) control.holdBefore(next.row);
    await waiter.whilePaused();
  }

  /** Not `async`, so that a row which does not wait costs no promise. */
  private runStep(step: Step): GoOn | Promise<GoOn> {
    const { variables } = this;
    const description = step.description?.(variables);
    const result: StepResult = {
      step,
      status: "FAILED",
      at: nowMicros(),
      micros: 0,
      description,
      row: undefined,
      value: undefined,
      error: undefined,
    };
    if (step.outcome && this.outcomes.hasFailed(step.outcome)) return this.skip(result, "NA");
    const unmet = step.dependencies?.find((name) => !this.passed.has(name) && !variables.statics.has(name));
    if (unmet) return this.skip(result, "FAILED", `Not run: it depends on "${unmet}", which has not passed.`);
    try {
      switch (step.kind) {
        case "action":
          return this.runAction(step, result);
        case "static":
          variables.statics.set(step.reference, step.value(variables));
          return true;
        case "include":
          result.value = step.parameters(variables);
          return this.runInclude(step, result, result.value);
        case "if":
          return this.runIf(step, result);
        case "repeat":
          return this.runRepeat(step, result);
      }
    } catch (error) {
      return this.fail(result, error);
    }
  }

  private runAction(step: ActionStep, result: StepResult): GoOn | Promise<GoOn> {
    const row = new RunningRow(step, this.run, this.variables);
    row.description = result.description;
    result.row = row;
    this.run.control.actionBegan();
    row.evaluateCells();
    const value = handlerOf(row)(row);
    if (!(value instanceof Promise)) return this.pass(result, row, value);
    return value.then(
      (resolved) => this.pass(result, row, resolved),
      (error) => this.fail(result, error),
    );
  }

  private async runInclude(step: IncludeStep, result: StepResult, parameters: Value): Promise<GoOn> {
    const { variables, failures } = this;
    const outer = variables.results;
    this.end(result, "PASSED");
    variables.references.set(step.block, parameters);
    if (step.reference) {
      const results = new MapMessage();
      variables.set(step.reference, results);
      variables.results = results;
    }
    const goOn = await this.runSteps(step.steps);
    variables.results = outer;
    if (step.reference && this.failures === failures) this.passed.add(step.reference);
    else if (step.reference) this.passed.delete(step.reference);
    return goOn;
  }

  private runIf(step: IfStep, result: StepResult): GoOn | Promise<GoOn> {
    for (const { row, condition, steps } of step.branches) {
      let holds: Value;
      try {
        holds = condition ? condition(this.variables) : true;
      } catch (error) {
        return this.fail({ ...result, step: { ...step, row } }, error);
      }
      if (holds === true) return this.runSteps(steps);
    }
    return true;
  }

  private async runRepeat(step: RepeatStep, result: StepResult): Promise<GoOn> {
    for (let pass = 0; ; pass++) {
      try {
        if (pass >= step.passes(this.variables)) return true;
      } catch (error) {
        return this.fail(result, error);
      }
      if (!step.steps.length && this.mustYield) await this.yield();
      if (!(await this.runSteps(step.steps))) return false;
    }
  }

  private pass(result: StepResult, { step, status }: RunningRow, value: Value | undefined): GoOn {
    const { variables } = this;
    result.value = value;
    if (step.reference) {
      if (value === undefined) variables.unset(step.reference);
      else if (step.isStatic) variables.statics.set(step.reference, value);
      else variables.set(step.reference, value);
      this.passed.add(step.reference);
    }
    if (step.outcome) this.outcomes.note(step.outcome, step.row, status);
    else if (status === "CONDITIONALLY_PASSED") this.tally.excuse();
    this.end(result, status);
    return true;
  }

  private fail(result: StepResult, error: unknown): GoOn {
    const { step } = result;
    const reason = reasonOf(error);
    result.error = error;
    const stall = result.row && !(error instanceof Stopped) ? this.run.stalls?.blame(result.row) : undefined;
    result.stall = stall;
    this.forget(step);
    this.end(result, "FAILED");
    if (step.outcome && !(error instanceof Stopped)) {
      this.outcomes.note(step.outcome, step.row, "FAILED", reason);
      return true;
    }
    this.failures++;
    this.tally.fail({ row: step.row, action: step.name, reason, ...(stall && { stall }) });
    if (error instanceof Stopped) throw error;
    return step.continueOnFailed;
  }

  /** A row that is not run neither stops nor fails its case. */
  private skip(result: StepResult, status: "NA" | "FAILED", reason?: string): GoOn {
    const { step } = result;
    result.error = reason;
    this.forget(step);
    if (step.outcome) this.outcomes.note(step.outcome, step.row, "FAILED", reason);
    this.end(result, status);
    return true;
  }

  /** So that no later row reads what an earlier pass or case left under the name. */
  private forget(step: Step): void {
    if (!step.reference) return;
    const isStatic = step.kind === "static" || (step.kind === "action" && step.isStatic);
    if (isStatic) this.variables.statics.delete(step.reference);
    else this.variables.unset(step.reference);
    this.passed.delete(step.reference);
  }

  private end(result: StepResult, status: StepResult["status"]): void {
    result.status = status;
    result.micros = Math.max(0, nowMicros() - result.at);
    this.tally.report(result);
    if (result.row) this.run.control.actionEnded();
  }

  private judgeOutcome(group: string): boolean {
    const judgement = this.outcomes.judge(group);
    if (judgement) this.tally.conclude(judgement);
    if (judgement?.status !== "FAILED") return true;
    this.failures++;
    return false;
  }
}
