import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { JUNIT_FILE, libraryJUnit, SUMMARY_FILE } from "@tarpon/shared/library";
import { messageOf } from "@tarpon/shared/problems";
import { CommandError } from "../output.ts";
import { RUN_FILES } from "../report-files.ts";

/** The `--out` folder of a library. Whenever the command dies, nothing in it passes for a good result. */
export class OutFolder {
  constructor(
    readonly path: string,
    readonly libraryName: string,
  ) {
    this.changing(() => {
      mkdirSync(path, { recursive: true });
      rmSync(join(path, SUMMARY_FILE), { force: true });
    });
    this.writeFault("The library has not finished");
  }

  /** An earlier run's reports would be taken for those of a script that is skipped this time. */
  clearReports(folders: Iterable<string>): void {
    this.changing(() => {
      for (const folder of folders) {
        for (const name of RUN_FILES) rmSync(join(this.path, folder, name), { force: true });
      }
    });
  }

  writeFault(fault: string): void {
    this.write(JUNIT_FILE, libraryJUnit(this.libraryName, [], fault));
  }

  /** Whole or not at all. */
  write(name: string, text: string): void {
    const partial = join(this.path, `${name}.partial`);
    this.changing(() => {
      writeFileSync(partial, text);
      renameSync(partial, join(this.path, name));
    });
  }

  private changing(change: () => void): void {
    try {
      change();
    } catch (error) {
      throw new CommandError(`Cannot write the reports to ${this.path}: ${messageOf(error)}`);
    }
  }
}
