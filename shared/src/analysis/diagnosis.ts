import type { ActionRecord, CaseSummary, FieldComparison } from "../report/model.ts";

// Plain JSON, with secrets masked, like the rest of a report.

export const DIAGNOSIS_FORMAT = 1;
/** The most messages that one diagnosis ranks. */
export const MAX_CANDIDATES = 10;
/** The most rows of one case that a late message amends. */
export const MAX_AMENDMENTS = 5;

/** Each kind of cause, with its name in a heading or a badge. */
export const CAUSE_LABELS = {
  differs: "A field differs",
  late: "Came late",
  early: "Before the checkpoint",
  elsewhere: "On another service",
  rejected: "Rejected",
  refused: "Refused by the service",
  disconnected: "Connection down",
  missing: "Never came",
  count: "Wrong count",
  unexpected: "Unexpected message",
  cell: "Faulty cell",
  stopped: "Stopped",
  other: "Failed",
  /** Only on a candidate: a message that does not explain the failure. */
  unrelated: "Unrelated",
} as const;
export type CauseKind = keyof typeof CAUSE_LABELS;

/** A newer runner may know more kinds. */
export const causeLabel = (kind: string): string =>
  Object.hasOwn(CAUSE_LABELS, kind) ? CAUSE_LABELS[kind as CauseKind] : CAUSE_LABELS.other;

export interface Cause {
  kind: CauseKind;
  /** What happened in this case, with its values. */
  sentence: string;
  /** The same without ids, times and the case's own values: the key of a group of failures, and its heading. */
  signature: string;
  /** The message that the sentence is about, where there is one. */
  messageId?: number;
}

/** A message that a failed row may have meant. */
export interface RankedMessage {
  messageId: number;
  name: string;
  service: string;
  /** The case whose records hold it, where that is not the row's own; 0 between cases. */
  caseOrder?: number;
  /** What the ranking saw of it. A model is trained on these. */
  features: Record<string, number>;
  /** Comparable only within one diagnosis. */
  score: number;
  /** The failure's cause, if this is the message that was meant. */
  cause: Cause;
  /** Its checked fields. Absent for a message of another type, and for a very large comparison. */
  fields?: FieldComparison[];
}

export interface Diagnosis {
  format: typeof DIAGNOSIS_FORMAT;
  cause: Cause;
  /** Likeliest first. All may be unrelated: `cause.messageId` says whether one is blamed. */
  candidates: RankedMessage[];
  /** There were more messages than the analysis looks at. */
  isPartial?: true;
}

/** A message that came after its row was recorded, and explains the failure better. */
export interface Amendment {
  /** With `at`, names the action. */
  row: number;
  at: number;
  candidate: RankedMessage;
}

/** The action as its case's amendments leave it. `StoredReport` applies this to what it reads. */
export function amended(action: ActionRecord, { amendments }: Pick<CaseSummary, "amendments">): ActionRecord {
  if (!action.diagnosis || !Array.isArray(amendments)) return action;
  const late = amendments.find((each) => each?.row === action.row && each.at === action.at)?.candidate;
  if (!late?.cause) return action;
  const others = action.diagnosis.candidates.filter(({ messageId }) => messageId !== late.messageId);
  const candidates = [late, ...others].slice(0, MAX_CANDIDATES);
  return { ...action, diagnosis: { ...action.diagnosis, cause: late.cause, candidates } };
}
