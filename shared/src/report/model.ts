import type { Amendment, Cause, Diagnosis } from "../analysis/diagnosis.ts";
import type { KnownBug, PlainFields, PlainValue } from "../message/index.ts";
import type { Problem } from "../problems/index.ts";
import type { ServiceEvent } from "../services/declaration.ts";
import type { RunnerStall } from "./stall.ts";

// Everything here is plain JSON, with secrets already masked. `at` is epoch microseconds; other times are ISO text.

export const REPORT_FORMAT = 1;

export const VERDICTS = ["PASSED", "CONDITIONALLY_PASSED", "FAILED"] as const;
export type Verdict = (typeof VERDICTS)[number];

/** `EXECUTED` says that the run reached its end, not that its cases passed. */
export const RUN_STATUSES = [
  "NONE",
  "EXECUTED",
  "INIT_FAILED",
  "RUN_FAILED",
  "INTERRUPTED",
  "NOT_STARTED",
  "CANCELED",
] as const;
export type RunStatus = (typeof RUN_STATUSES)[number];

/** The new text of a row's cell, cut in two where the bug's subject goes. */
export interface BugCell {
  row: number;
  before: string;
  after: string;
}

/** One field of a comparison. A sub-message has its fields as `children`; a group its entries, named `[0]`, `[1]`... */
export interface FieldComparison {
  name: string;
  /** `NA`: not checked. */
  status: Verdict | "NA";
  /** Absent when nothing was expected. */
  expected?: string;
  /** Absent when the message lacks the field. */
  actual?: string;
  /** Why it failed or was conditional, where the two values do not say. */
  hint?: string;
  /** For a field that did not pass: the row whose cell, in the column `name`, holds the expectation. */
  row?: number;
  /** For a failed field, where a cell can record its value as a known bug. */
  bugCell?: BugCell;
  children?: FieldComparison[];
}

export interface MessageRecord {
  /** Unique in the run, rising in the order seen. */
  id: number;
  at: number;
  service: string;
  direction: "sent" | "received";
  from: string;
  to: string;
  admin: boolean;
  namespace: string;
  name: string;
  fields: PlainFields;
  /** The bytes on the wire, one character per byte. */
  raw: string;
  /** Why the service refused it. A rejected message is stored but no row can receive it. */
  rejected?: string;
}

/** A message held against a row's filter. */
export interface Verification {
  messageId: number;
  status: Verdict;
  /** For a clean match, the checked fields only; otherwise the unchecked ones too. */
  fields: FieldComparison[];
}

export interface BugReport extends KnownBug {
  reproduced: boolean;
}

export interface ActionRecord {
  row: number;
  action: string;
  /** `NA`: skipped, in an outcome that had already failed. */
  status: Verdict | "NA";
  at: number;
  micros: number;
  id?: string;
  reference?: string;
  description?: string;
  service?: string;
  messageType?: string;
  checkpoint?: string;
  timeout?: number;
  outcome?: string;
  tag?: string;
  /** The row's field cells, as evaluated. */
  parameters?: PlainFields;
  /** What the action returned, where that is not a message of the case. */
  result?: PlainValue;
  /** Why it failed, in a sentence. */
  reason?: string;
  /** The column whose cell made it fail, where one did. */
  column?: string;
  /** On a failed row, when the runner itself may be to blame. */
  stall?: RunnerStall;
  /** The message sent or matched. */
  messageId?: number;
  /** The match, or on failure the similar messages, nearest first. */
  verifications?: Verification[];
  /** How many more similar messages there were than `verifications` holds. */
  moreSimilar?: number;
  /** A count with matches that would have passed with none. */
  allowsNone?: true;
  /** For a failed row that waited for a message: the likely cause, and the messages that may have been meant. */
  diagnosis?: Diagnosis;
  bugs?: BugReport[];
}

export const CASE_TYPES = ["TestCase", "FirstBlock", "LastBlock"] as const;

export interface CaseHeader {
  /** Position in the run, from 1. */
  order: number;
  /** Position among the matrix's test cases, as a range counts them; 0 for a first or last block. */
  matrixOrder: number;
  type: (typeof CASE_TYPES)[number];
  id: string;
  /** How many earlier blocks of the matrix have its type and id, whether they run or not. Absent when none do. */
  repeat?: number;
  description: string;
  reference?: string;
  row: number;
  hash: number;
  tags: string[];
  startedAt: string;
}

export const MAX_NOTED_ACTIONS = 20;
export const MAX_NOTED_TEXT = 300;

/** What the statistics keep of an action once its report is gone. */
export type NotedAction = Pick<
  ActionRecord,
  "row" | "action" | "status" | "service" | "messageType" | "tag" | "reason"
>;

export interface CaseSummary extends CaseHeader {
  status: Verdict;
  finishedAt: string;
  seconds: number;
  actions: number;
  failedActions: number;
  /** The first of the failed actions. Like the next two, absent where there are none, and from an older runner. */
  failedRows?: NotedAction[];
  taggedActions?: number;
  taggedRows?: NotedAction[];
  /** A passed first or last block that the matrix keeps out of the counters. */
  uncounted?: true;
  /** The first failure. */
  failure?: { row?: number; action?: string; reason: string; stall?: RunnerStall; cause?: Cause };
  /** What came too late for its failed rows. `failure.cause` already takes it into account. */
  amendments?: Amendment[];
  bugs: BugReport[];
}

export interface RunHeader {
  format: typeof REPORT_FORMAT;
  matrix: string;
  startedAt: string;
  /** How many cases the run means to run. */
  plannedCases: number;
  services: { name: string; type: string }[];
}

export interface RunSummary extends RunHeader {
  status: RunStatus;
  finishedAt: string;
  passed: number;
  conditionallyPassed: number;
  failed: number;
  cases: CaseSummary[];
  /** Compiler findings, and the cause of any status but `EXECUTED`. */
  problems: Problem[];
}

/** Enum value names for display: dictionary, then field, then raw value. */
export type EnumLabels = Record<string, Record<string, Record<string, string>>>;

/**
 * What a run tells its listeners, in order. A message comes before any action that names it; messages and service
 * events also come between cases. `runStarted` and `runFinished` always come, even when nothing could run.
 */
export type RunEvent =
  | { type: "runStarted"; run: RunHeader; labels: EnumLabels; servers?: string[] }
  | { type: "caseStarted"; case: CaseHeader }
  | { type: "action"; action: ActionRecord }
  /** `persist` is false when the service's settings keep it out of the message store, or it is `recalled` from there. */
  | { type: "message"; message: MessageRecord; persist: boolean; recalled?: true }
  | { type: "service"; event: ServiceEvent }
  | { type: "caseFinished"; case: CaseSummary }
  /** A late message has changed the cause of a case that is over. Its verdict stands. */
  | { type: "caseAmended"; case: CaseSummary }
  | { type: "runFinished"; run: RunSummary };

export interface RunListener {
  /** On the run's hot path: keep it quick, and leave slow work to `settle`. */
  onEvent(event: RunEvent): void;
  /**
   * Resolves once what it was told so far is safely written. The engine awaits it after each case, at the end, and
   * every few thousand events, so that a slow store holds the run back instead of filling memory.
   */
  settle?(): Promise<void>;
}
