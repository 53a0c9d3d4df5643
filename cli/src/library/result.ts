import {
  countCases,
  exitCodeOfLibrary,
  failuresOfLibrary,
  faultOfScript,
  type ListResult,
  type ScriptResult,
  verdictOfLibrary,
  verdictOfList,
  verdictOfScript,
} from "@tarpon/shared/library";
import { formatProblem, type Problem } from "@tarpon/shared/problems";
import { type CaseResult, type RunStatus, type RunSummary, secondsBetween, toRunResult } from "@tarpon/shared/report";
import { COULD_NOT_RUN } from "../output.ts";

export interface ScriptRecord extends ScriptResult {
  line: number;
  /** Below `--out`; absent when there are no reports. */
  reports?: string;
  runId?: string;
  problems?: Problem[];
}

export interface ListRecord extends ListResult {
  line: number;
  scripts: ScriptRecord[];
}

export interface LibraryCase extends CaseResult {
  list: string;
  script: string;
}

export interface Ending {
  /** What ended it before its last script. */
  interruption?: { byUser: boolean; reason: string };
  /** What makes it no pass, whatever its scripts say. */
  fault?: string;
  bigButtonId?: string;
}

export function endingOf(run: RunSummary): Partial<ScriptRecord> {
  const { status, passed, conditionallyPassed, failed, problems } = run;
  const error = status === "EXECUTED" ? undefined : problems.find(({ severity }) => severity === "error");
  const [cause, seconds] = [error && formatProblem(error), secondsBetween(run)];
  return { status, passed, conditionallyPassed, failed, cause, seconds, problems, cases: toRunResult(run).cases };
}

/** `EXECUTED` with no failed case is a pass, here as for one matrix. */
function statusOf(lists: readonly ListRecord[], { interruption, fault }: Ending): RunStatus {
  const isWhole = lists.length > 0 && lists.every(({ scripts }) => scripts.length && !scripts.some(faultOfScript));
  if (isWhole && !fault) return "EXECUTED";
  return interruption ? "INTERRUPTED" : "RUN_FAILED";
}

export function exitCodeOf(lists: readonly ListRecord[], { interruption, fault }: Ending): number {
  const code = exitCodeOfLibrary(lists);
  return fault || (interruption?.byUser && code !== 0) ? COULD_NOT_RUN : code;
}

/** When the platform is lost, the other scripts may still be running there. */
const withEndedScripts = (list: ListRecord) => ({ ...list, scripts: list.scripts.filter(({ status }) => status) });

/** What `--json` prints. */
export function resultOf(lists: readonly ListRecord[], ending: Ending, problems: Problem[]) {
  const cases = lists.flatMap((list) =>
    list.scripts.flatMap(({ name, cases = [] }) => cases.map((each) => ({ list: list.name, script: name, ...each }))),
  );
  return {
    status: statusOf(lists, ending),
    verdict: ending.fault ? "FAILED" : verdictOfLibrary(lists),
    bigButtonId: ending.bigButtonId,
    ...countCases(lists.flatMap(({ scripts }) => scripts)),
    lists: lists.map(({ finishedAt: _, ...list }) => ({
      ...list,
      verdict: verdictOfList(list),
      scripts: list.scripts.map(({ cases: _, ...script }) => ({ ...script, verdict: verdictOfScript(script) })),
    })),
    cases: cases satisfies LibraryCase[],
    failures: failuresOfLibrary(ending.fault ? lists.map(withEndedScripts) : lists),
    problems,
  };
}
export type LibraryResult = ReturnType<typeof resultOf>;
