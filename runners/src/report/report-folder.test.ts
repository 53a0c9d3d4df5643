import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openReportPage } from "@tarpon/shared/report";
import { afterEach, beforeEach, describe, expect, it } from "vitest";
import { Recorder } from "../../../shared/src/report/testing/recorder.ts";
import { playSample } from "../../../shared/src/report/testing/sample-runs.ts";
import { projectRoot } from "../../../test-support/needs.ts";
import { reportFolder } from "./index.ts";

describe("a report folder", () => {
  let folder = "";
  const read = (name) => readFileSync(join(folder, name), "utf8");
  beforeEach(() => {
    folder = mkdtempSync(join(tmpdir(), "tarpon-reports-"));
  });
  afterEach(() => rmSync(folder, { recursive: true }));

  it("holds three reports that agree", async () => {
    const run = new Recorder(reportFolder(folder));
    playSample(run);
    const summary = await run.finish();
    expect(readdirSync(folder)).toEqual(["junit.xml", "report.html", "report.json"]);
    expect((await openReportPage(read("report.html"))).summary).toEqual(summary);
    expect(JSON.parse(read("report.json")).cases.map(({ messages }) => messages.length)).toEqual([4, 2, 3]);
    expect(read("junit.xml")).toContain('tests="3" failures="1" errors="0"');
  });

  it("keeps what a killed run had done, and nothing of the run before it", async () => {
    await new Recorder(reportFolder(folder)).finish();
    const script = `
      import { reportFolder } from "./runners/src/report/index.ts";
      import { Recorder } from "./shared/src/report/testing/recorder.ts";
      import { playSample } from "./shared/src/report/testing/sample-runs.ts";
      const listener = reportFolder(process.argv[1]);
      playSample(new Recorder(listener));
      await listener.settle();
      process.kill(process.pid, "SIGKILL");`;
    const flags = ["--import", "tsx", "--input-type=module", "--eval", script, folder];
    const child = spawn(process.execPath, flags, { cwd: projectRoot, stdio: "inherit" });
    expect(await once(child, "exit")).toEqual([null, "SIGKILL"]);

    expect(readdirSync(folder)).toEqual(["junit.xml", "report.html"]);
    expect(read("junit.xml")).toContain('errors="1"');
    const { summary } = await openReportPage(read("report.html"));
    expect(summary).toMatchObject({ status: "INTERRUPTED", passed: 1, conditionallyPassed: 1, failed: 1 });
  });

  it("says before the run that it cannot be written", () => {
    const file = join(folder, "taken");
    writeFileSync(file, "");
    expect(() => reportFolder(file)).toThrow(`Cannot write the reports to ${file}: it is a file, not a folder.`);
  });
});
