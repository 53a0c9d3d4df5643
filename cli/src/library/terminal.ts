import { countCases, faultOfScript, verdictOfScript } from "@tarpon/shared/library";
import { formatCount, formatDuration, plural, printable, printableLines } from "@tarpon/shared/report";
import { countParts, failureLines, problemLines } from "../terminal-result.ts";
import { type Colors, indented, markOf } from "../terminal-style.ts";
import type { LibraryResult, ListRecord, ScriptRecord } from "./result.ts";

/** Of a script's failed cases, and again of its errors. */
const MOST_DETAILS = 3;
const RECALLED_FAILURES = 10;

const titleOf = (list: { name: string }, script: { name: string }) => printable(`${list.name} / ${script.name}`);

function detailsOf(script: ScriptRecord, colors: Colors): string[] {
  const failed = (script.cases ?? [])
    .map((each, index) => ({ ...each, id: each.id || `Case ${index + 1}` }))
    .filter(({ status }) => status === "FAILED");
  const errors = script.problems?.filter(({ severity }) => severity === "error") ?? [];
  const unshown = Math.max(0, failed.length - MOST_DETAILS) + Math.max(0, errors.length - MOST_DETAILS);
  return indented([
    ...failed.slice(0, MOST_DETAILS).flatMap((each) => [colors.bold(printable(each.id)), ...failureLines(each)]),
    ...errors.slice(0, MOST_DETAILS).flatMap((problem) => problemLines(problem, colors)),
    ...(script.cause && !errors.length ? printableLines(script.cause) : []),
    ...(unshown ? [colors.dim(`and ${formatCount(unshown)} more in the report`)] : []),
  ]);
}

/** `FAIL  3/12  smoke / orders  4 passed, 1 failed  (1.2 s)`, and why beneath. */
export function scriptLines(position: string, list: ListRecord, script: ScriptRecord, colors: Colors): string[] {
  const fault = faultOfScript(script) && colors.red(script.status === "EXECUTED" ? "no case ran" : script.status);
  const line = [
    markOf(verdictOfScript(script), colors),
    colors.dim(position),
    colors.bold(titleOf(list, script)),
    [...(fault ? [fault] : []), ...countParts(script, colors)].join(", "),
    ...(script.seconds ? [colors.dim(`(${formatDuration(script.seconds)})`)] : []),
  ];
  return [line.join("  "), ...detailsOf(script, colors)];
}

export function closingLines({ verdict, lists }: LibraryResult, colors: Colors): string[] {
  const scripts = lists.flatMap((list) => list.scripts.map((script) => ({ ...script, title: titleOf(list, script) })));
  const failed = scripts.filter((script) => script.verdict === "FAILED");
  const unreached = scripts.filter(({ status }) => status === null).length;
  const named = failed.filter(({ status }) => status !== null).map(({ title }) => title);
  const others = named.length > RECALLED_FAILURES ? ` and ${formatCount(named.length - RECALLED_FAILURES)} more` : "";
  const paint = { PASSED: colors.green, CONDITIONALLY_PASSED: colors.yellow, FAILED: colors.red }[verdict];
  const tally = [
    `${formatCount(scripts.length - failed.length)} of ${plural(scripts.length, "script")} passed`,
    ...(unreached ? [`${formatCount(unreached)} with no result`] : []),
  ];
  return [
    ...(named.length ? [`Not passed: ${named.slice(0, RECALLED_FAILURES).join(", ")}${others}`] : []),
    `${paint(verdict)}: ${tally.join(", ")}. Cases: ${countParts(countCases(scripts), colors).join(", ") || "none ran"}`,
  ];
}
