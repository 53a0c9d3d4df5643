import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { type Coverage, type Outline, REPORT_FILES } from "@tarpon/shared/contracts";
import { CoverageSum, outlineIn, type RunTally, tallyReport } from "@tarpon/shared/coverage";
import { hasErrors, InputError, messageOf } from "@tarpon/shared/problems";
import { openReportPage, printable } from "@tarpon/shared/report";
import type { CoverageFlags } from "../commands/coverage.ts";
import { readEnvironmentInputs } from "../inputs.ts";
import { BAD_INPUT, CommandError } from "../output.ts";

/** Below the longest text that Node can hold. */
const MAX_PAGE_BYTES = 500 * 2 ** 20;

function reportsIn(path: string): string[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new CommandError(`There is no file or folder ${path}.`, BAD_INPUT);
  if (!stats.isDirectory()) return [path];
  const found = readdirSync(path, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.name === REPORT_FILES.html && entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name));
  if (found.length === 0) throw new CommandError(`${path} holds no ${REPORT_FILES.html}.`, BAD_INPUT);
  return found.sort();
}

async function openPage(path: string) {
  if (statSync(path).size > MAX_PAGE_BYTES) throw new Error(`It is over ${MAX_PAGE_BYTES / 2 ** 20} MB.`);
  const text = readFileSync(path, "utf8");
  if (!/^\s*<!doctype html/i.test(text.slice(0, 100))) throw new Error(`It is not a ${REPORT_FILES.html} of Tarpon's.`);
  return openReportPage(text);
}

export async function localCoverage(given: string[], { dictionary }: CoverageFlags): Promise<Coverage> {
  const found = (given.length > 0 ? given : ["tarpon-report"]).flatMap(reportsIn);
  const paths = [...new Map(found.map((path) => [realpathSync(path), path])).values()];
  const { dictionaries, problems } = await readEnvironmentInputs({ dictionary });
  if (hasErrors(problems)) throw new InputError(problems);
  const outlineOf = (name: string): Outline | null => outlineIn(dictionaries, name);
  const sum = new CoverageSum();
  const faults: string[] = [];
  for (const path of paths) {
    const run = { id: path, name: path };
    let tally: RunTally | undefined;
    try {
      const report = await openPage(path);
      if (report.summary.status !== "INIT_FAILED") tally = await tallyReport(report, { outlineOf });
    } catch (error) {
      faults.push(`${path}: ${messageOf(error)}`);
      sum.note("unreadable", run);
      continue;
    }
    if (tally) sum.add(run, tally, (name) => name);
    else sum.note("neverRan", run);
  }
  if (faults.length === paths.length) throw new CommandError(faults.join("\n"), BAD_INPUT);
  for (const fault of faults) console.error(`warning: ${printable(fault)}`);
  const coverage = await sum.finish(outlineOf);
  for (const { name } of coverage.dictionaries) {
    if (!dictionaries.find(name)) console.error(`warning: Give the dictionary ${printable(name)} with --dictionary.`);
  }
  return coverage;
}
