import { mergeBugs } from "@tarpon/shared/compare";
import type { ActionRecord, BugReport, CaseSummary, Verdict } from "@tarpon/shared/report";
import { nowMicros } from "../services/index.ts";
import { type StepResult, toActionRecord } from "./action-record.ts";
import type { RunContext } from "./run-context.ts";

/** One case's verdict so far, and its actions on their way to the report. */
export class CaseTally {
  private failure: CaseSummary["failure"];
  private isConditional = false;
  private actions = 0;
  private failedActions = 0;
  private readonly bugs = new Map<string, BugReport>();

  constructor(private readonly run: RunContext) {}

  report(result: StepResult): void {
    const { step, status, row } = result;
    if (row?.bugs) mergeBugs(this.bugs, row.bugs);
    if (step.hidden && (status === "PASSED" || status === "NA")) return;
    this.count(status);
    this.run.recorder.add(() => ({ type: "action", action: toActionRecord(result, this.run.secretFields) }));
  }

  /** Reports a judgement that no single row made, and counts it towards the verdict. */
  conclude(action: Omit<ActionRecord, "at" | "micros">): void {
    this.count(action.status);
    this.run.recorder.add({ type: "action", action: { ...action, at: nowMicros(), micros: 0 } });
    if (action.status === "FAILED") this.fail({ row: action.row, action: action.action, reason: action.reason ?? "" });
    if (action.status === "CONDITIONALLY_PASSED") this.excuse();
  }

  fail(failure: NonNullable<CaseSummary["failure"]>): void {
    this.failure ??= failure;
  }

  /** A known bug showed. */
  excuse(): void {
    this.isConditional = true;
  }

  summary(): Pick<CaseSummary, "status" | "actions" | "failedActions" | "failure" | "bugs"> {
    const { failure, actions, failedActions } = this;
    const status: Verdict = failure ? "FAILED" : this.isConditional ? "CONDITIONALLY_PASSED" : "PASSED";
    return { status, actions, failedActions, ...(failure && { failure }), bugs: [...this.bugs.values()] };
  }

  private count(status: ActionRecord["status"]): void {
    this.actions++;
    if (status === "FAILED") this.failedActions++;
  }
}
