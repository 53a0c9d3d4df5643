import { RUN_STATUSES, type Verdict } from "../report/model.ts";
import type { CaseResult } from "../report/result.ts";
import type { Triggers } from "./model.ts";

export const SCRIPT_STATUSES = [...RUN_STATUSES, "SKIPPED", "REJECTED", "CONNECTION_FAILED"] as const;
export type ScriptStatus = (typeof SCRIPT_STATUSES)[number];

export interface CaseCounts {
  passed: number;
  conditionallyPassed: number;
  failed: number;
}

export interface ScriptEnding extends CaseCounts {
  /** Null when it has not been reached; `NONE` while it runs. */
  status: ScriptStatus | null;
}

export interface ScriptResult extends ScriptEnding {
  name: string;
  /** Why it did not run to its end. */
  cause?: string | null;
  seconds?: number | null;
  /** Where given, the JUnit file lists these instead of one test for the script. */
  cases?: CaseResult[];
}

export const LIST_STATES = ["REJECTED", "FINISHED", "RUNNING", "QUEUED"] as const;
export type ListState = (typeof LIST_STATES)[number];

export interface ListResult {
  name: string;
  /** `FINISHED` whether its scripts ran, failed or were skipped. `QUEUED` also when the run ended before it. */
  state: ListState;
  /** The executor that took it last. */
  executor?: string | null;
  /** ISO time. */
  finishedAt?: string | null;
  scripts: ScriptResult[];
}

interface ListEnding {
  scripts: readonly ScriptEnding[];
}

/** Only a script that ran to its end, with a case that passed and none that failed, passes. */
export function verdictOfScript({ status, passed, conditionallyPassed, failed }: ScriptEnding): Verdict {
  if (status !== "EXECUTED" || failed !== 0) return "FAILED";
  if (conditionallyPassed > 0) return "CONDITIONALLY_PASSED";
  return passed > 0 ? "PASSED" : "FAILED";
}

function worstOf(verdicts: readonly Verdict[]): Verdict {
  if (!verdicts.length || verdicts.includes("FAILED")) return "FAILED";
  return verdicts.includes("CONDITIONALLY_PASSED") ? "CONDITIONALLY_PASSED" : "PASSED";
}

export const verdictOfList = ({ scripts }: ListEnding) => worstOf(scripts.map(verdictOfScript));

/** The one judge of a Big Button. Give it every list, rejected and unreached ones too. */
export const verdictOfLibrary = (lists: readonly ListEnding[]) => worstOf(lists.map(verdictOfList));

export function countCases(scripts: readonly CaseCounts[]): CaseCounts {
  const sum = (name: keyof CaseCounts) => scripts.reduce((total, script) => total + script[name], 0);
  return { passed: sum("passed"), conditionallyPassed: sum("conditionallyPassed"), failed: sum("failed") };
}

/** 0: passed. 1: a case failed. 2: none did, but a list was rejected or a script is faulty or empty. 3: something else did not run. */
export function exitCodeOfLibrary(lists: readonly ListEnding[]): 0 | 1 | 2 | 3 {
  if (verdictOfLibrary(lists) !== "FAILED") return 0;
  const failed = lists.flatMap(({ scripts }) => scripts).filter((script) => verdictOfScript(script) === "FAILED");
  if (failed.some((script) => script.failed > 0)) return 1;
  const isFaulty = ({ status }: ScriptEnding) =>
    status === "REJECTED" || status === "INIT_FAILED" || status === "EXECUTED";
  return !failed.length || failed.some(isFaulty) ? 2 : 3;
}

export interface Reaction {
  /** End the whole run. */
  interrupt: boolean;
  /** Mark the list's remaining scripts `SKIPPED`. */
  skip: boolean;
  sendEmail: boolean;
}

/** What the `execute_on_*` cells of a script or a list ask for when it ends. One that was skipped or rejected asks nothing. */
export function reactionTo({ passed, conditionallyPassed, failed }: Triggers, verdict: Verdict): Reaction {
  const actions = { PASSED: passed, CONDITIONALLY_PASSED: conditionallyPassed, FAILED: failed }[verdict];
  return {
    interrupt: actions.includes("interrupt"),
    skip: actions.includes("skip"),
    sendEmail: actions.includes("send_email"),
  };
}
