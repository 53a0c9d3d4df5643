import { createWriteStream, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { CAPTURE_FILE } from "@tarpon/shared/contracts";
import { messageOf } from "@tarpon/shared/problems";
import {
  junitOfUnfinishedRun,
  ReportPartWriter,
  type RunListener,
  type RunSummary,
  renderJson,
  renderJUnit,
} from "@tarpon/shared/report";
import { GrowingPage } from "./growing-page.ts";
import { fastGunzip, fastGzip } from "./zlib.ts";

export const REPORT_FILES = { html: "report.html", json: "report.json", junit: "junit.xml" } as const;

const CAUSES: Record<string, string> = {
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EEXIST: "it is a file, not a folder",
  ENOTDIR: "part of that path is a file, not a folder",
  ENOSPC: "the disk is full",
  EROFS: "the file system is read-only",
};

function cannotWrite(directory: string, cause: unknown): Error {
  const reason = CAUSES[(cause as NodeJS.ErrnoException).code ?? ""] ?? messageOf(cause);
  return new Error(`Cannot write the reports to ${directory}: ${reason}.`, { cause });
}

/** An earlier run's reports go at once: were this run killed, they would be taken for its own. */
function prepare(directory: string): GrowingPage {
  try {
    mkdirSync(directory, { recursive: true });
    writeFileSync(join(directory, REPORT_FILES.junit), junitOfUnfinishedRun());
    for (const name of [REPORT_FILES.json, CAPTURE_FILE]) rmSync(join(directory, name), { force: true });
    return new GrowingPage(join(directory, REPORT_FILES.html));
  } catch (error) {
    throw cannotWrite(directory, error);
  }
}

/**
 * Writes a run's three reports, which are complete once `settle` resolves after `runFinished`.
 * Throws at once if the folder cannot be written.
 */
export function reportFolder(directory: string): Required<RunListener> {
  const page = prepare(directory);
  const writer = new ReportPartWriter(page, { gzip: fastGzip });
  let finishing: Promise<void> | undefined;
  let summary: RunSummary | undefined;

  async function writeReports(run: RunSummary): Promise<void> {
    // Under another name until it is whole, so that no reader takes half a report for all of it.
    const write = async (name: string, render: typeof renderJson) => {
      const partial = join(directory, `${name}.partial`);
      try {
        await pipeline(render(run, page, { gunzip: fastGunzip }), createWriteStream(partial));
        renameSync(partial, join(directory, name));
      } finally {
        rmSync(partial, { force: true });
      }
    };
    try {
      page.finish(run);
      await write(REPORT_FILES.junit, renderJUnit);
      await write(REPORT_FILES.json, renderJson);
    } catch (error) {
      throw cannotWrite(directory, error);
    } finally {
      page.close();
    }
  }

  return {
    onEvent(event) {
      writer.onEvent(event);
      if (event.type === "runFinished") summary ??= event.run;
    },
    settle() {
      const run = summary;
      if (!run) return writer.settle();
      finishing ??= writer.settle().finally(() => writeReports(run));
      return finishing;
    },
  };
}
