import { CellError, type Step } from "@tarpon/shared/matrix";
import { toPlain, toPlainFields, type Value } from "@tarpon/shared/message";
import { messageOf } from "@tarpon/shared/problems";
import type { ActionRecord, RunnerStall } from "@tarpon/shared/report";
import type { RunningRow } from "./running-row.ts";

/** How a step went. */
export interface StepResult {
  step: Step;
  status: ActionRecord["status"];
  /** Epoch microseconds. */
  at: number;
  micros: number;
  description: string | undefined;
  /** Present for an action that began. */
  row: RunningRow | undefined;
  value: Value | undefined;
  error: unknown;
  stall?: RunnerStall;
}

export const reasonOf = (error: unknown) =>
  error instanceof CellError && !error.column.startsWith("#") ? `${error.column}: ${error.message}` : messageOf(error);

export function toActionRecord(result: StepResult, secrets: ReadonlySet<string>): ActionRecord {
  const { step, status, at, micros, description, row, value, error } = result;
  const record: ActionRecord = { row: step.row, action: step.name, status, at, micros };
  if (step.id) record.id = step.id;
  if (step.reference) record.reference = step.reference;
  if (description) record.description = description;
  if (step.outcome) record.outcome = `${step.outcome.group}:${step.outcome.alternative}`;
  if (step.kind === "action" && step.tag) record.tag = step.tag;
  if (error !== undefined) record.reason = reasonOf(error);
  if (error instanceof CellError) record.column = error.column;
  if (result.stall) record.stall = result.stall;
  if (step.kind === "include") record.messageType = step.block;
  if (step.kind === "include" && value) record.parameters = toPlain(value, secrets) as ActionRecord["parameters"];
  if (!row) return record;

  if (row.serviceName) record.service = row.serviceName;
  if (row.input.name) record.messageType = row.input.name;
  if (row.checkpointName) record.checkpoint = row.checkpointName;
  if (row.step.timeout) record.timeout = row.timeout;
  if (row.step.input || row.step.extras) {
    record.parameters = toPlainFields(row.input, row.secretCells ? new Set([...secrets, ...row.secretCells]) : secrets);
  }
  if (row.messageId !== undefined) record.messageId = row.messageId;
  else if (value !== undefined && value !== row.input && row.step.action.returns !== "checkpoint") {
    record.result = toPlain(value, secrets);
  }
  if (row.verifications) record.verifications = row.verifications();
  if (row.moreSimilar) record.moreSimilar = row.moreSimilar;
  if (row.verifications && row.allowsNone) record.allowsNone = true;
  if (row.finding && status === "FAILED") record.diagnosis = row.finding.diagnosis;
  if (row.bugs) record.bugs = row.bugs;
  return record;
}
