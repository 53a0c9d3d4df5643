import { addedCause, groupFailures } from "@tarpon/shared/analysis";
import { formatProblem, type Problem } from "@tarpon/shared/problems";
import {
  type CaseResult,
  causeLine,
  formatCount,
  plural,
  printable,
  printableLines,
  RUN_STATUS_SENTENCES,
  type RunResult,
} from "@tarpon/shared/report";
import { type Colors, caseLines, colorsFor, indented } from "./terminal-style.ts";

/** The most failed cases that the closing summary names again. */
const RECALLED_FAILURES = 10;
const MAX_PRINTED_GROUPS = 10;
const NAMED_IN_GROUP = 5;

export interface FormatOptions {
  /** The cases have been printed as they ran, so they are not listed again. */
  progressShown?: boolean;
  colors?: Colors;
}

export function failureLines({ failure }: Pick<CaseResult, "failure">): string[] {
  if (!failure) return [];
  const place = [failure.row !== undefined && `Row ${failure.row}`, failure.action].filter(Boolean).join(", ");
  const cause = addedCause(failure);
  const lines = printableLines(place ? `${place}: ${failure.reason}` : failure.reason);
  return indented(cause ? [...lines, causeLine(cause)] : lines);
}

/** The failed cases by cause. A single failure has been told in full already. */
function groupLines(cases: readonly CaseResult[], colors: Colors): string[] {
  const groups = groupFailures(cases);
  const failed = groups.reduce((sum, group) => sum + group.cases.length, 0);
  if (failed < 2) return [];
  const width = formatCount(groups[0]?.cases.length ?? 0).length;
  const lines = groups.slice(0, MAX_PRINTED_GROUPS).flatMap(({ signature, example, cases: members }) => {
    const named = members.slice(0, NAMED_IN_GROUP).map(({ id }) => printable(id));
    const others = members.length - named.length;
    return [
      `  ${colors.red(formatCount(members.length).padStart(width))}  ${printable(members.length > 1 ? signature : example)}`,
      `${" ".repeat(width + 4)}${colors.dim(named.join(", ") + (others > 0 ? ` and ${formatCount(others)} more` : ""))}`,
    ];
  });
  const hidden = groups.length - MAX_PRINTED_GROUPS;
  return [
    colors.bold(`${plural(groups.length, "problem")} in ${plural(failed, "failed case")}`),
    ...lines,
    ...(hidden > 0 ? [colors.dim(`  and ${plural(hidden, "more problem")}`)] : []),
  ];
}

export function problemLines(problem: Problem, colors: Colors): string[] {
  const label = problem.severity === "error" ? colors.red("error") : colors.yellow("warning");
  return printableLines(formatProblem(problem)).map((line, index) => (index === 0 ? `${label}: ${line}` : `  ${line}`));
}

type Counts = Pick<RunResult, "passed" | "conditionallyPassed" | "failed">;

export function countParts({ passed, conditionallyPassed, failed }: Counts, colors: Colors): string[] {
  return [
    passed > 0 && colors.green(`${formatCount(passed)} passed`),
    conditionallyPassed > 0 && colors.yellow(`${formatCount(conditionallyPassed)} conditionally passed`),
    failed > 0 && colors.red(`${formatCount(failed)} failed`),
  ].filter((part) => part !== false);
}

function closingLines(result: RunResult, colors: Colors): string[] {
  const { status, cases, problems } = result;
  const errors = problems.filter(({ severity }) => severity === "error").length;
  const warnings = problems.length - errors;
  const found = [errors > 0 && plural(errors, "error"), warnings > 0 && plural(warnings, "warning")].filter(Boolean);
  if (status === "VALID") {
    return [`${colors.green("Valid")}: ${[`${plural(cases.length, "case")} would run`, ...found].join(", ")}`];
  }
  if (status === "INIT_FAILED") return [`${colors.red(status)}: ${[...found, "nothing was sent"].join(", ")}`];
  const counts = countParts(result, colors);
  if (status === "EXECUTED") return [counts.join(", ") || "No case ran"];
  const ending = `${colors.red(status)}: ${RUN_STATUS_SENTENCES[status]}`;
  return [counts.length > 0 ? `${ending}. So far: ${counts.join(", ")}` : ending];
}

/** A result for people, without a final newline. */
export function formatResult(
  result: RunResult,
  { progressShown = false, colors = colorsFor(process.stdout) }: FormatOptions = {},
): string {
  const cases = result.cases.map((testCase, index) => ({ ...testCase, id: testCase.id || `Case ${index + 1}` }));
  const closing = closingLines(result, colors);
  const failed = cases.filter(({ status }) => status === "FAILED").map(({ id }) => printable(id));
  if (failed.length > 0 && cases.length > RECALLED_FAILURES) {
    const others = failed.length - RECALLED_FAILURES;
    closing.unshift(
      `Failed: ${failed.slice(0, RECALLED_FAILURES).join(", ")}${others > 0 ? ` and ${formatCount(others)} more` : ""}`,
    );
  }
  if (result.runId) closing.push(colors.dim(`Run ${printable(result.runId)}`));
  return [
    progressShown ? [] : cases.flatMap((testCase) => [...caseLines(testCase, colors), ...failureLines(testCase)]),
    groupLines(cases, colors),
    result.problems.flatMap((problem) => problemLines(problem, colors)),
    closing,
  ]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n");
}
