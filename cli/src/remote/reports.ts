import { createWriteStream, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import type { ApiClient } from "@tarpon/shared/client";
import { CAPTURE_FILE, REPORT_FILES, runSchema } from "@tarpon/shared/contracts";
import { messageOf } from "@tarpon/shared/problems";
import { junitOfUnfinishedRun } from "@tarpon/shared/report";
import { CommandError } from "../output.ts";
import { RUN_FILES } from "../report-files.ts";

/** An earlier run's reports go at once: were this command to fail, they would be taken for its own. */
export function clearReports(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    for (const name of RUN_FILES) rmSync(join(folder, name), { force: true });
    writeFileSync(join(folder, REPORT_FILES.junit), junitOfUnfinishedRun());
  } catch (error) {
    throw new CommandError(`Cannot write the reports to ${folder}: ${messageOf(error)}`);
  }
}

/** Returns the names of the files. */
export async function downloadReports(api: ApiClient, runId: string, folder: string): Promise<string[]> {
  const { capture } = await api.get(`/runs/${runId}`, runSchema);
  const files = { ...REPORT_FILES, ...(capture && { pcap: CAPTURE_FILE }) };
  for (const [format, name] of Object.entries(files)) {
    const partial = join(folder, `${name}.partial`);
    try {
      await api.download(`/runs/${runId}/reports/${format}`, ({ body }) =>
        pipeline(body as unknown as AsyncIterable<Uint8Array>, createWriteStream(partial)),
      );
      renameSync(partial, join(folder, name));
    } finally {
      rmSync(partial, { force: true });
    }
  }
  return Object.values(files);
}
