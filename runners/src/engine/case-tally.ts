import { mergeBugs } from "@tarpon/shared/compare";
import { shortText } from "@tarpon/shared/contracts";
import {
  type ActionRecord,
  type BugReport,
  type CaseSummary,
  MAX_NOTED_ACTIONS,
  MAX_NOTED_TEXT,
  type NotedAction,
  type Verdict,
} from "@tarpon/shared/report";
import { nowMicros } from "../services/index.ts";
import { reasonOf, type StepResult, toActionRecord } from "./action-record.ts";
import { CaseCauses } from "./diagnosis/case-causes.ts";
import type { RunContext } from "./run-context.ts";

type Tally = Pick<
  CaseSummary,
  | "status"
  | "actions"
  | "failedActions"
  | "failedRows"
  | "taggedActions"
  | "taggedRows"
  | "failure"
  | "amendments"
  | "bugs"
>;

function shortened({ row, action, status, ...texts }: NotedAction): NotedAction {
  const noted: NotedAction = { row, action, status };
  for (const name of ["service", "messageType", "tag", "reason"] as const) {
    if (texts[name]) noted[name] = shortText(texts[name], MAX_NOTED_TEXT);
  }
  return noted;
}

/** One case's verdict so far, and its actions on their way to the report. */
export class CaseTally {
  readonly causes: CaseCauses;
  private failure: CaseSummary["failure"];
  private isConditional = false;
  private actions = 0;
  private failedActions = 0;
  private taggedActions = 0;
  private readonly failedRows: NotedAction[] = [];
  private readonly taggedRows: NotedAction[] = [];
  private readonly bugs = new Map<string, BugReport>();

  constructor(private readonly run: RunContext) {
    this.causes = new CaseCauses(run.analyst);
  }

  report(result: StepResult): void {
    const { step, status, row } = result;
    if (row?.bugs) mergeBugs(this.bugs, row.bugs);
    if (step.hidden && (status === "PASSED" || status === "NA")) return;
    this.count(status);
    if (status === "FAILED") this.causes.rowFailed(result);
    const tag = step.kind === "action" ? step.tag : undefined;
    if (tag || status === "FAILED") {
      const reason = result.error === undefined ? undefined : reasonOf(result.error);
      this.note({
        row: step.row,
        action: step.name,
        status,
        service: row?.serviceName,
        messageType: row?.input.name,
        tag,
        reason,
      });
    }
    const { recorder, secrets } = this.run;
    recorder.add(() => ({ type: "action", action: toActionRecord(result, secrets.of(row?.serviceName)) }));
  }

  /** Reports a judgement that no single row made, and counts it towards the verdict. */
  conclude(action: Omit<ActionRecord, "at" | "micros">): void {
    this.count(action.status);
    this.note(action);
    this.causes.concluded(action.outcome?.split(":")[0], action.status === "FAILED");
    this.run.recorder.add({ type: "action", action: { ...action, at: nowMicros(), micros: 0 } });
    if (action.status === "FAILED") this.fail({ row: action.row, action: action.action, reason: action.reason ?? "" });
    if (action.status === "CONDITIONALLY_PASSED") this.excuse();
  }

  fail(failure: NonNullable<CaseSummary["failure"]>): void {
    this.failure ??= failure;
    this.causes.decide(failure);
  }

  /** A known bug showed. */
  excuse(): void {
    this.isConditional = true;
  }

  summary(): Tally {
    const { failure, actions, failedActions, failedRows, taggedActions, taggedRows } = this;
    const status: Verdict = failure ? "FAILED" : this.isConditional ? "CONDITIONALLY_PASSED" : "PASSED";
    return {
      status,
      actions,
      failedActions,
      ...(failedRows.length > 0 && { failedRows }),
      ...(taggedActions > 0 && { taggedActions, taggedRows }),
      ...(failure && this.causes.explain(failure)),
      bugs: [...this.bugs.values()],
    };
  }

  private note(action: NotedAction): void {
    if (action.status === "FAILED" && this.failedRows.length < MAX_NOTED_ACTIONS)
      this.failedRows.push(shortened(action));
    if (action.tag && ++this.taggedActions <= MAX_NOTED_ACTIONS) this.taggedRows.push(shortened(action));
  }

  private count(status: ActionRecord["status"]): void {
    this.actions++;
    if (status === "FAILED") this.failedActions++;
  }
}
