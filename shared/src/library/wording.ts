import { plural, RUN_STATUS_SENTENCES } from "../report/wording.ts";
import type { ScriptEnding, ScriptStatus } from "./outcome.ts";

export const SCRIPT_STATUS_SENTENCES: Record<ScriptStatus, string> = {
  ...RUN_STATUS_SENTENCES,
  SKIPPED: "The script was skipped",
  REJECTED: "The script's list was rejected",
  CONNECTION_FAILED: "The script's executor was lost",
};

/** Why a script is no pass, whatever its cases say; undefined when they tell the whole story. */
export function faultOfScript({ status, passed, conditionallyPassed, failed }: ScriptEnding): string | undefined {
  if (status === null) return "The script was never reached";
  if (status !== "EXECUTED") return SCRIPT_STATUS_SENTENCES[status];
  return passed + conditionallyPassed + failed === 0 ? "The script ran no test case" : undefined;
}

export const describeFailedCases = ({ failed }: ScriptEnding) => `${plural(failed, "case")} failed`;
