// Writes the report of one case of 200,000 messages and as many actions, beside the plainest log of the same events.
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, statSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { REPORT_FILES, reportFolder } from "@tarpon/runners/report";
import { openReportPage, type RunEvent, type RunListener } from "@tarpon/shared/report";
import { Recorder } from "../shared/src/report/testing/recorder.ts";
import { receiveReport, sendOrder } from "../shared/src/report/testing/sample-runs.ts";
import { median, peakMegabytes, report } from "./support/measure.ts";

const TRIPS = 100_000;
const TRIPS_PER_SETTLE = 500;
const folder = mkdtempSync(join(tmpdir(), "tarpon-bench-"));

/** A line of JSON for each event, uncompressed, written in batches. */
function plainLog(): Required<RunListener> {
  const file = openSync(join(folder, "events.jsonl"), "w");
  const lines: string[] = [];
  let isFinished = false;
  return {
    onEvent(event: RunEvent) {
      lines.push(JSON.stringify(event));
      isFinished = event.type === "runFinished";
    },
    async settle() {
      writeSync(file, `${lines.splice(0).join("\n")}\n`);
      if (isFinished) closeSync(file);
    },
  };
}

/** The milliseconds for which the case holds the main thread, which is what a round trip feels. */
async function busyMillis(listener: Required<RunListener>): Promise<number> {
  const run = new Recorder(listener);
  const start = performance.eventLoopUtilization();
  run.startCase("round-trips");
  for (let trip = 1; trip <= TRIPS; trip++) {
    sendOrder(run, `order-${trip}`);
    receiveReport(run, `order-${trip}`);
    if (trip % TRIPS_PER_SETTLE === 0) await listener.settle();
  }
  run.finishCase();
  const { active } = performance.eventLoopUtilization(start);
  await run.finish();
  return active;
}

try {
  // The event loop is not measured until it has turned once.
  await new Promise(setImmediate);
  const ratios: number[] = [];
  for (let round = 0; round < 3; round++) {
    ratios.push((await busyMillis(reportFolder(folder))) / (await busyMillis(plainLog())));
  }
  report("Time on the main thread, over that of a plain JSON log", median(ratios), { most: 1.2 });
  report("Peak memory, MB", peakMegabytes(), { most: 400 });
  const page = join(folder, REPORT_FILES.html);
  report("report.html over the log, in bytes", statSync(page).size / statSync(join(folder, "events.jsonl")).size, {
    most: 0.15,
  });
  const { parts } = await openReportPage(readFileSync(page, "utf8"));
  report(
    "Messages in the report",
    parts.reduce((sum, { messages }) => sum + messages, 0),
    { least: 2 * TRIPS },
  );
} finally {
  rmSync(folder, { recursive: true });
}
