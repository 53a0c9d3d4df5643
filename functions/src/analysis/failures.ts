import {
  DIAGNOSIS_FORMAT,
  MAX_CANDIDATES,
  type RankedMessage,
  type RankingMark,
  rankingMarkSchema,
} from "@tarpon/shared/analysis";
import { shortText, summaryOfRun } from "@tarpon/shared/contracts";
import { type ActionRecord, type MessageRecord, StoredReport } from "@tarpon/shared/report";
import type { Evidence } from "../db/schema/index.ts";
import { ApiError, found } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import { findReportedRun, partsOfRun, READ_OPTIONS } from "../reports/reports.ts";
import { casesOf } from "../runs/runs.ts";

const MAX_EVIDENCE_CHARACTERS = 100_000;
const LONGEST_LABEL = 500;

/** Which message explains which action. */
export interface Choice {
  order: number;
  action: number;
  messageId: number;
}

export const candidatesOf = ({ diagnosis }: ActionRecord): RankedMessage[] =>
  diagnosis?.format === DIAGNOSIS_FORMAT ? diagnosis.candidates.slice(0, MAX_CANDIDATES) : [];

/** The fullest form that fits. Training needs none of it. */
function evidenceOf(testCase: Evidence["case"], action: ActionRecord, messages: MessageRecord[]): Evidence {
  const { verifications, diagnosis, ...plain } = action;
  const bare = { row: action.row, reason: shortText(action.reason ?? "", LONGEST_LABEL) };
  const forms: Evidence[] = [
    { case: testCase, action: { ...plain, diagnosis }, messages },
    { case: testCase, action: plain, messages, isAbridged: true },
    { case: testCase, action: plain, messages: messages.slice(0, 1), isAbridged: true },
  ];
  const fitting = forms.find((form) => JSON.stringify(form).length <= MAX_EVIDENCE_CHARACTERS);
  return fitting ?? { case: testCase, action: bare, messages: [], isAbridged: true };
}

/** The failed actions of a finished run, as its stored report has them. */
export class Failures {
  private constructor(
    readonly run: { id: string; number: number; matrix: { name: string } },
    readonly report: StoredReport,
  ) {}

  static async of(tenant: Tenant, runId: string): Promise<Failures> {
    const run = await findReportedRun(tenant, runId);
    const cases = await tenant.transaction((tx) => casesOf(tx, run.id));
    const parts = await partsOfRun(tenant, run.id);
    return new Failures(run, await StoredReport.open(parts, summaryOfRun(run, cases), READ_OPTIONS));
  }

  /** Each with its position among the case's actions. */
  async *inCase(order: number): AsyncGenerator<[index: number, action: ActionRecord]> {
    let before = 0;
    for (const info of this.report.partsOf(order)) {
      const actions = (info.failedActions > 0 && (await this.report.read(info))?.records("actions")) || [];
      for (const [index, action] of actions.entries()) if (action.status === "FAILED") yield [before + index, action];
      before += info.actions;
    }
  }

  /** Undefined for one that did not fail, or whose part is lost. */
  async at(order: number, index: number): Promise<ActionRecord | undefined> {
    for (const info of this.report.partsOf(order)) {
      if (index < info.actions) {
        const action = (await this.report.read(info))?.records("actions")[index];
        return action?.status === "FAILED" ? action : undefined;
      }
      index -= info.actions;
    }
    return undefined;
  }

  /** A message of another case counts only where the diagnosis names it, as it does a late one. */
  async messageFor(order: number, action: ActionRecord, id: number): Promise<MessageRecord | undefined> {
    const holder = candidatesOf(action).find(({ messageId }) => messageId === id)?.caseOrder ?? order;
    for (const info of this.report.partsOf(holder)) {
      const [lowest = 0, highest = -1] = info.messageIds ?? [];
      if (id < lowest || id > highest) continue;
      const message = (await this.report.read(info))?.records("messages").find((each) => each.id === id);
      if (message) return message;
    }
    return undefined;
  }

  /** All that a mark keeps. A message that is no candidate teaches that none of them was meant. */
  async lessonOf({
    order,
    action: index,
    messageId,
  }: Choice): Promise<{ row: number; example: RankingMark; evidence: Evidence }> {
    const { id, description } = found(
      this.report.cases.find((each) => each.order === order),
      "case",
    );
    const action = await this.at(order, index);
    if (!action)
      throw new ApiError("not_found", `The report of case ${order} has no failed action at position ${index}.`);
    const marked = await this.messageFor(order, action, messageId);
    if (!marked) {
      throw new ApiError(
        "not_found",
        `Message ${messageId} is neither in case ${order} nor a candidate of row ${action.row}.`,
      );
    }
    const candidates = candidatesOf(action);
    const chosen = candidates.findIndex((each) => each.messageId === messageId);
    // A tenant's runner wrote the report, and one wild number would spoil the whole model.
    const { data: example } = rankingMarkSchema.safeParse({
      candidates: candidates.map(({ features }) => features),
      chosen: chosen < 0 ? null : chosen,
    });
    if (!example)
      throw new ApiError(
        "conflict",
        `The report's analysis of row ${action.row} is not one that this server can read.`,
      );
    const messages = [marked];
    for (const other of candidates.filter((each) => each.messageId !== messageId)) {
      const message = await this.messageFor(order, action, other.messageId);
      if (message) messages.push(message);
    }
    const testCase = { id: shortText(id, LONGEST_LABEL), description: shortText(description, LONGEST_LABEL) };
    return { row: action.row, example, evidence: evidenceOf(testCase, action, messages) };
  }
}
