import { existsSync } from "node:fs";
import { join } from "node:path";
import { CAPTURE_FILE, REPORT_FILES } from "@tarpon/shared/contracts";

/** All that one run may leave in its folder. */
export const RUN_FILES = [...Object.values(REPORT_FILES), CAPTURE_FILE];

export function printFiles(folder: string): void {
  const capture = join(folder, CAPTURE_FILE);
  if (existsSync(capture)) console.log(`Traffic: ${capture}`);
  console.log(`Report: ${join(folder, REPORT_FILES.html)}`);
}
