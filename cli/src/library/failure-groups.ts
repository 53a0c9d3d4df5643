import { type FailureProblem, type Failures, failuresHeadline, problemSize } from "@tarpon/shared/contracts";
import { formatCount, plural, printable } from "@tarpon/shared/report";
import type { Colors } from "../terminal-style.ts";

const MOST_PROBLEMS = 10;
const MOST_SCRIPTS = 3;

function placesOf({ scripts, scriptCount }: FailureProblem): string {
  const named = scripts.slice(0, MOST_SCRIPTS).map(({ list, name, caseCount, cases }) => {
    const which = caseCount === 1 ? cases[0]?.name : caseCount > 1 && plural(caseCount, "case");
    return `${list} / ${name}${which ? ` (${which})` : ""}`;
  });
  const others = scriptCount - named.length;
  return `In ${named.join(", ")}${others > 0 ? ` and ${formatCount(others)} more` : ""}`;
}

/** The largest problems, after an empty line. Nothing for a library that passed. */
export function failureGroupLines(failures: Failures, colors: Colors): string[] {
  const shown = failures.groups.slice(0, MOST_PROBLEMS);
  if (shown.length === 0) return [];
  const width = Math.max(...shown.map((problem) => problemSize(problem).length));
  const beneath = (text: string) => `${" ".repeat(width + 4)}${colors.dim(printable(text))}`;
  const others = failures.groupCount - shown.length;
  return [
    "",
    colors.bold(failuresHeadline(failures)),
    ...shown.flatMap((problem) => [
      `  ${colors.red(problemSize(problem).padStart(width))}  ${printable(problem.signature)}`,
      ...(problem.example === problem.signature ? [] : [beneath(problem.example)]),
      beneath(placesOf(problem)),
    ]),
    ...(others > 0 ? [colors.dim(`  and ${plural(others, "more problem")}`)] : []),
  ];
}
