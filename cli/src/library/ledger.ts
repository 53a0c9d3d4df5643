import { join } from "node:path";
import { JUNIT_FILE, libraryJUnit, SUMMARY_FILE, summaryCsv } from "@tarpon/shared/library";
import { messageOf, type Problem } from "@tarpon/shared/problems";
import { plural, printable } from "@tarpon/shared/report";
import { type OutputFlags, printJson } from "../output.ts";
import { problemLines } from "../terminal-result.ts";
import { colorsFor } from "../terminal-style.ts";
import { failureGroupLines } from "./failure-groups.ts";
import type { OutFolder } from "./out-folder.ts";
import { type Ending, exitCodeOf, type ListRecord, resultOf, type ScriptRecord } from "./result.ts";
import { closingLines, scriptLines } from "./terminal.ts";

/** The summary of thousands of quick scripts is not written again for each. */
const SAVE_MILLIS = 1000;

export interface Plan {
  executors: string[];
  lists: { line: number; name: string; scripts: { line: number; name: string }[] }[];
  /** By each script's line, below the `--out` folder. */
  folders: Map<number, string>;
}

/** What has become of each script, wherever it runs: told to the terminal and saved as it happens. */
export class Ledger {
  private readonly lists = new Map<number, ListRecord>();
  private readonly scripts = new Map<number, { list: ListRecord; script: ScriptRecord }>();
  private readonly problems: Problem[] = [];
  private readonly colors = colorsFor(process.stdout);
  private endedScripts = 0;
  private saving?: NodeJS.Timeout;

  constructor(
    private readonly plan: Plan,
    readonly out: OutFolder,
    private readonly flags: OutputFlags,
  ) {
    const unreached = { status: null, passed: 0, conditionallyPassed: 0, failed: 0 };
    for (const { line, name, scripts: planned } of plan.lists) {
      const scripts = planned.map((script) => ({ line: script.line, name: script.name, ...unreached }));
      const list: ListRecord = { line, name, state: "QUEUED", scripts };
      this.lists.set(line, list);
      for (const script of scripts) this.scripts.set(script.line, { list, script });
    }
    out.clearReports(plan.folders.values());
    const sizes = [plural(this.scripts.size, "script"), plural(this.lists.size, "list")].join(" in ");
    this.print([
      `${this.colors.bold(printable(out.libraryName))}: ${sizes}, ${plural(plan.executors.length, "executor")}`,
    ]);
    this.saveSoon();
  }

  list(line: number): ListRecord {
    const list = this.lists.get(line);
    if (!list) throw new Error(`The library has no list on row ${line}.`);
    return list;
  }

  folderOf(scriptLine: number): { relative: string; path: string } {
    const relative = this.plan.folders.get(scriptLine);
    if (!relative) throw new Error(`The library has no script on row ${scriptLine}.`);
    return { relative, path: join(this.out.path, relative) };
  }

  note(text: string): void {
    this.print([this.colors.dim(printable(text))]);
  }

  report(...problems: Problem[]): void {
    this.problems.push(...problems);
    this.print(problems.flatMap((problem) => problemLines(problem, this.colors)));
  }

  /** The platform repeats the import's errors, after their place. */
  hasReported(message: string): boolean {
    return this.problems.some((known) => message.endsWith(known.message));
  }

  moveList(line: number, state: ListRecord["state"], executor?: string | null): void {
    const list = this.list(line);
    if (state === "RUNNING" && executor && (list.state !== state || list.executor !== executor)) {
      this.note(`${executor} takes ${list.name}: ${plural(list.scripts.length, "script")}`);
    }
    if (state === "FINISHED") list.finishedAt ??= new Date().toISOString();
    Object.assign(list, { state, executor });
  }

  endScript(line: number, ending: Partial<ScriptRecord>): ScriptRecord {
    const { list, script } = this.scripts.get(line) ?? {};
    if (!list || !script) throw new Error(`The library has no script on row ${line}.`);
    Object.assign(script, ending);
    if (script.status !== null) {
      const total = `${this.scripts.size}`;
      const position = `${`${++this.endedScripts}`.padStart(total.length)}/${total}`;
      // The import's errors have said why.
      this.print(
        scriptLines(position, list, script.status === "REJECTED" ? { ...script, cause: null } : script, this.colors),
      );
    }
    this.saveSoon();
    return script;
  }

  /** Writes the files, prints the result and sets the exit code. The platform brings its own `summary`. */
  close(ending: Ending, summary?: string): void {
    clearTimeout(this.saving);
    const lists = [...this.lists.values()];
    this.save(ending.fault, summary);
    if (ending.interruption) this.report({ severity: "warning", message: ending.interruption.reason });
    if (ending.fault) this.report({ severity: "error", message: ending.fault });
    const result = resultOf(lists, ending, this.problems);
    if (this.flags.json) printJson(result);
    this.print(failureGroupLines(result.failures, this.colors));
    this.print(["", ...closingLines(result, this.colors), `Summary: ${join(this.out.path, SUMMARY_FILE)}`]);
    process.exitCode = exitCodeOf(lists, ending);
  }

  private save(fault: string | undefined, summary?: string): void {
    const lists = [...this.lists.values()];
    this.out.write(SUMMARY_FILE, summary ?? summaryCsv(lists, this.plan.executors));
    this.out.write(JUNIT_FILE, libraryJUnit(this.out.libraryName, lists, fault));
  }

  private saveSoon(): void {
    this.saving ??= setTimeout(() => {
      this.saving = undefined;
      try {
        this.save("The library has not finished");
      } catch (error) {
        console.error(`warning: ${printable(messageOf(error))}`);
      }
    }, SAVE_MILLIS).unref();
  }

  private print(lines: string[]): void {
    if (!this.flags.json && lines.length) console.log(lines.join("\n"));
  }
}
