import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { formatProblem, messageOf, type Problem } from "@tarpon/shared/problems";
import { printableLines } from "@tarpon/shared/report";
import { BAD_INPUT, CommandError, type OutputFlags, printJson } from "./output.ts";

export interface SaveFlags extends OutputFlags {
  force?: boolean;
}

export function printProblems(problems: readonly Problem[]): void {
  for (const problem of problems)
    console.log(`${problem.severity}: ${printableLines(formatProblem(problem)).join("\n")}`);
}

export function refuseToReplace(path: string, flags: SaveFlags): void {
  if (existsSync(path) && !flags.force) throw new CommandError(`${path} exists. Add --force to replace it.`, BAD_INPUT);
}

/** Writes a file whole or not at all. */
export function saveWhole(path: string, content: string | Uint8Array): void {
  const draft = `${path}.${process.pid}.part`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(draft, content);
    renameSync(draft, path);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    throw new CommandError(`Cannot write ${path}: ${messageOf(error)}`);
  }
}

/** Writes a converted file, and says so. */
export function saveConverted(path: string, content: string | Uint8Array, problems: Problem[], flags: SaveFlags): void {
  refuseToReplace(path, flags);
  saveWhole(path, content);
  if (flags.json) printJson({ status: "VALID", file: path, problems });
  else {
    printProblems(problems);
    console.log(`Wrote ${path}`);
  }
}
