import { type CaseResult, describeBug, formatDuration, printable, type Verdict } from "@tarpon/shared/report";
import picocolors from "picocolors";

export type Colors = ReturnType<typeof picocolors.createColors>;

/** Decided for each stream, since one may be a terminal while the other is a file. */
export function colorsFor(stream: { isTTY?: boolean }, env = process.env): Colors {
  if (env.NO_COLOR) return picocolors.createColors(false);
  if (env.FORCE_COLOR) return picocolors.createColors(env.FORCE_COLOR !== "0");
  return picocolors.createColors(Boolean(stream.isTTY) && env.TERM !== "dumb");
}

export const indented = (lines: string[]) => lines.map((line) => line && `      ${line}`);

export function markOf(verdict: Verdict, colors: Colors): string {
  const marks = {
    PASSED: colors.green("pass"),
    CONDITIONALLY_PASSED: colors.yellow("cond"),
    FAILED: colors.red("FAIL"),
  };
  return marks[verdict];
}

/** `FAIL  T3  Sells at the limit  (1.2 s)`, and the case's known bugs beneath. */
export function caseLines({ id, description, status, seconds, bugs = [] }: CaseResult, colors: Colors): string[] {
  const line = [
    status ? markOf(status, colors) : "",
    colors.bold(printable(id)),
    ...(description ? [printable(description.replace(/\s+/g, " "))] : []),
    ...(seconds === undefined ? [] : [colors.dim(`(${formatDuration(seconds)})`)]),
  ].join("  ");
  return [line, ...indented(bugs.map((bug) => colors.yellow(printable(describeBug(bug)))))];
}
