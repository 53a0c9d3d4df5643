import type { CauseKind } from "../analysis/diagnosis.ts";
import { groupFailures } from "../analysis/groups.ts";
import { hasErrors, type Problem } from "../problems/index.ts";
import type { BugReport, CaseSummary, RunStatus, RunSummary, Verdict } from "./model.ts";

export interface CaseResult {
  id: string;
  description: string;
  /** Absent for a case that was only checked. */
  status?: Verdict;
  seconds?: number;
  failure?: CaseSummary["failure"];
  bugs?: BugReport[];
}

/** Failed cases with one cause. */
export interface FailureGroupResult {
  kind: CauseKind;
  signature: string;
  example: string;
  /** Positions in the result's `cases`, from 0: an id may be blank or repeated. */
  cases: number[];
}

/** What `--json` prints. */
export interface RunResult {
  status: RunStatus | "VALID";
  runId?: string;
  passed: number;
  conditionallyPassed: number;
  failed: number;
  cases: CaseResult[];
  /** The largest first. Absent when no case failed. */
  failureGroups?: FailureGroupResult[];
  problems: Problem[];
}

export function toRunResult(summary: RunSummary, runId?: string): RunResult {
  const { status, passed, conditionallyPassed, failed, problems } = summary;
  const cases = summary.cases.map(({ id, description, status, seconds, failure, bugs }) => ({
    id,
    description,
    status,
    seconds,
    ...(failure && { failure }),
    ...(bugs.length > 0 && { bugs }),
  }));
  const groups = groupFailures(cases.map(({ status, failure }, position) => ({ status, failure, position })));
  const failureGroups = groups.map((group) => ({ ...group, cases: group.cases.map(({ position }) => position) }));
  return {
    status,
    ...(runId !== undefined && { runId }),
    passed,
    conditionallyPassed,
    failed,
    cases,
    ...(groups.length > 0 && { failureGroups }),
    problems,
  };
}

/** 0: all passed, if only conditionally. 1: a case failed. 2: the input is faulty. 3: it could not run to its end. */
export function exitCodeOf({ status, failed, cases, problems }: RunResult): 0 | 1 | 2 | 3 {
  if (status === "VALID") return hasErrors(problems) ? 2 : 0;
  if (status === "INIT_FAILED") return 2;
  if (status !== "EXECUTED") return 3;
  return failed > 0 || cases.some((testCase) => testCase.status === "FAILED") ? 1 : 0;
}
