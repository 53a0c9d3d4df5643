import type { CaseSummary } from "../report/model.ts";
import { CAUSE_LABELS, type Cause, type CauseKind } from "./diagnosis.ts";
import { causeOfReason } from "./reason-cause.ts";

type Failure = CaseSummary["failure"];

export interface FailureGroup<Case> {
  kind: CauseKind;
  /** The group's key and its heading. */
  signature: string;
  /** The sentence of its first case. */
  example: string;
  cases: Case[];
}

const isText = (value: unknown): value is string => typeof value === "string";

/** A failed case's cause, whichever release recorded it. The platform stores summaries unchecked, so this checks. */
export function causeOf(failure: Failure): Cause {
  const { cause, action, reason } = failure ?? {};
  if (cause && isText(cause.kind) && isText(cause.sentence) && isText(cause.signature)) {
    return Object.hasOwn(CAUSE_LABELS, cause.kind) ? cause : { ...cause, kind: "other" };
  }
  return causeOfReason({
    action: isText(action) ? action : undefined,
    reason: isText(reason) ? reason : "No reason was recorded.",
  });
}

/** The cause, where it says more than the failure's own reason. */
export function addedCause(failure: Failure): Cause | undefined {
  const cause = causeOf(failure);
  const restated = causeOf(failure && { reason: failure.reason }).sentence;
  return cause.sentence === restated ? undefined : cause;
}

/** The failed cases by cause: the largest group first, and equal ones in the order met. */
export function groupFailures<Case extends { status?: string; failure?: Failure }>(
  cases: Iterable<Case>,
): FailureGroup<Case>[] {
  const groups = new Map<string, FailureGroup<Case>>();
  for (const testCase of cases) {
    if (testCase.status !== "FAILED") continue;
    const { kind, signature, sentence } = causeOf(testCase.failure);
    const group = groups.get(signature) ?? { kind, signature, example: sentence, cases: [] };
    groups.set(signature, group);
    group.cases.push(testCase);
  }
  return [...groups.values()].sort((a, b) => b.cases.length - a.cases.length);
}
